id: TP_IMST2_MW_REG_10
summary: A REGISTER over the established association with no Security-Client is refused and not forwarded
note: The forwarded REGISTER of the table must not occur, and a 401 is no refusal
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: home}
  - {send: REGISTER, by: ue1, headers: {Security-Client: ~}}
  - {expect: 4xx, at: ue1, for: REGISTER}
  - {never: REGISTER, at: home}
checks:
  - id: refused
    when: ue1 -> a REGISTER without Security-Client
    message: a -> ue1 4xx REGISTER
    lacks: status = 401
    rules: [pcscf.security-client]
  - id: not-forwarded
    when: ue1 -> a REGISTER without Security-Client
    never: a -> home REGISTER
    rules: [pcscf.security-client]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER without Security-Client
      - no a -> home REGISTER
      - a -> ue1 4xx REGISTER
