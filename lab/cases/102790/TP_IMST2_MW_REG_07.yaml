id: TP_IMST2_MW_REG_07
summary: An answer whose Security-Verify differs from Security-Server is refused and not forwarded
note: The forwarded REGISTER of the table must not occur, and a 401 is no refusal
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
  - {send: REGISTER, by: ue1, edit: {Security-Verify: ["spi-c=[0-9]+", spi-c=777]}}
  - {expect: 4xx, at: ue1, for: REGISTER}
  - {never: REGISTER, at: home}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Security-Verify;spi-c = 777
    message: a -> ue1 4xx REGISTER
    lacks: status = 401
    rules: [pcscf.security-verify]
  - id: not-forwarded
    when: ue1 -> a REGISTER with Security-Verify;spi-c = 777
    never: a -> home REGISTER
    rules: [pcscf.security-verify]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify;spi-c = 777
      - no a -> home REGISTER
      - a -> ue1 4xx REGISTER
