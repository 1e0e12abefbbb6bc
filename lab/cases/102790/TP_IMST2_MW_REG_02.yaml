id: TP_IMST2_MW_REG_02
summary: The protected answer to a challenge is marked integrity-protected=yes
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
  - {send: 401, by: home}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: integrity-protected
    when: ue1 -> a REGISTER with Security-Verify with Authorization;response ~ .
    message: a -> home REGISTER
    has: Authorization;integrity-protected = yes
    rules: [pcscf.integrity-protected]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify with Authorization;response ~ .
      - a -> home REGISTER
