id: TP_IMST2_MW_REG_04
summary: The P-CSCF tells the home network that a REGISTER came unprotected, and keeps the security offer back
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: integrity-protected
    when: ue1 -> a REGISTER with Security-Client
    message: a -> home REGISTER
    has: Authorization;integrity-protected = no
    rules: [pcscf.integrity-protected]
  - id: no-security-client
    when: ue1 -> a REGISTER with Security-Client
    message: a -> home REGISTER
    lacks: Security-Client
    rules: [pcscf.security-headers]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Client
      - a -> home REGISTER
