id: TP_IMST2_GM_REG_03
summary: The answer to a challenge is refused if it lacks Security-Client
note: A 401 is a challenge, not the refusal that is meant
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, headers: {Security-Client: ~}}
  - {expect: 4xx, at: ue1, for: REGISTER}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Security-Verify without Security-Client
    message: a -> ue1 4xx REGISTER
    lacks: status = 401
    rules: [pcscf.security-client]
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a REGISTER with Security-Verify without Security-Client
    never: a.pcscf -> a.icscf REGISTER
    rules: [pcscf.security-client]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify without Security-Client
      - a -> ue1 4xx REGISTER
