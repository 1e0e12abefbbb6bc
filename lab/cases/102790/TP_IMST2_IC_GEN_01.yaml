id: TP_IMST2_IC_GEN_01
summary: A REGISTER leaves with the IBCF on top of Path
lab:
  border: hiding
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: path
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has: Path.1 is a.ibcf
    rules: [ibcf.path]
  - id: sequence
    sequence:
      - ue1 -> a -> home REGISTER
