id: TP_IMST2_GM_REG_09
summary: A visitor's REGISTER gets 504 when no IBCF can be reached
lab:
  border: hiding
  without: [a.ibcf, b]
parties:
  ue1: {user: user_1@b, visits: a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: [408, 504], at: ue1}
checks:
  - id: timed-out
    when: ue1 -> a REGISTER
    message: a -> ue1 408|504 REGISTER
    rules: [pcscf.register-timeout]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 408|504 REGISTER
    rules: [pcscf.register-timeout]
