id: TP_IMST2_GM_REG_04
summary: An unprotected REGISTER that demands sec-agree but offers no mechanism is refused
note: The table repeats that of GM_REG_01, so here the phone also requires sec-agree. A 401 is no refusal
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {send: REGISTER, by: ue1, headers: {Security-Client: ~, Require: sec-agree}}
  - {expect: 4xx, at: ue1, for: REGISTER}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Require = sec-agree without Security-Client
    message: a -> ue1 4xx REGISTER
    lacks: status = 401
    rules: [pcscf.security-client]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Require = sec-agree without Security-Client
      - a -> ue1 4xx REGISTER
