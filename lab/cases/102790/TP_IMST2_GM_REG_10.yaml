id: TP_IMST2_GM_REG_10
summary: With no security agreement, an unprotected REGISTER is accepted
note: The 200 follows with no challenge, which is early IMS security
lab:
  a: {pcscf.security.agreement: "off"}
parties:
  ue1: {user: user_1@a, auth: early, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 200, at: ue1}
checks:
  - id: accepted
    when: ue1 -> a REGISTER without Security-Client
    message: a -> ue1 200 REGISTER
    never: a -> ue1 401 REGISTER
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 200 REGISTER
