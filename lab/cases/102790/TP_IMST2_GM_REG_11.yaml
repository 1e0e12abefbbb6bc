id: TP_IMST2_GM_REG_11
summary: A de-registration is answered with 200 and an expiry of 0
parties:
  ue1: user_1@a
steps:
  - {send: REGISTER, by: ue1, expires: 0, headers: {Expires: "0"}}
  - {expect: 200, at: ue1, for: REGISTER}
checks:
  - id: expires-zero
    when: ue1 -> a REGISTER with Expires = 0
    message: a -> ue1 200 REGISTER
    has: Expires = 0
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Expires = 0
      - a -> ue1 200 REGISTER
