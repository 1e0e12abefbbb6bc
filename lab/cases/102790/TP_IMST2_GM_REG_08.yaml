id: TP_IMST2_GM_REG_08
summary: The 200 to a protected REGISTER reaches the phone
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {register: ue1}
checks:
  - id: accepted
    when: ue1 -> a REGISTER with Security-Verify
    message: a -> ue1 200 REGISTER
    either:
      - has: Contact;expires > 0
      - {has: Expires > 0, lacks: Contact;expires}
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 401 REGISTER
      - ue1 -> a REGISTER with Security-Verify
      - a -> ue1 200 REGISTER
