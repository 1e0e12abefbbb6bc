id: TP_IMST2_GM_REG_07
summary: A first, unprotected REGISTER is challenged
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
checks:
  - id: challenged
    when: ue1 -> a REGISTER with Security-Client without Security-Verify
    message: a -> ue1 401 REGISTER
    has: WWW-Authenticate
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 401 REGISTER
