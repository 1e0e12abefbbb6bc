id: TP_IMST2_MW_REG_03
summary: The P-CSCF tells the home network that a refresh came protected
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: home}
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: integrity-protected
    when: ue1 -> a 3rd REGISTER with Security-Client
    message: a -> home REGISTER
    has: Authorization;integrity-protected = yes
    rules: [pcscf.integrity-protected]
  - id: sequence
    sequence:
      - ue1 -> a 3rd REGISTER with Security-Client
      - a -> home REGISTER
