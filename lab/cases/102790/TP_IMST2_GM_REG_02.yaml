id: TP_IMST2_GM_REG_02
summary: The answer to a challenge is refused if it lacks Security-Verify
note: A 401 is a challenge, not the refusal that is meant
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, headers: {Security-Verify: ~}}
  - {expect: 4xx, at: ue1, for: REGISTER}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Authorization;response ~ . without Security-Verify
    message: a -> ue1 4xx REGISTER
    lacks: status = 401
    rules: [pcscf.security-verify]
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a REGISTER with Authorization;response ~ . without Security-Verify
    never: a.pcscf -> a.icscf REGISTER
    rules: [pcscf.security-verify]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Authorization;response ~ . without Security-Verify
      - a -> ue1 4xx REGISTER
