id: TP_IMST2_MW_REG_26
summary: The S-CSCF answers 403 when the phone leaves its challenge unanswered, as after a bad MAC
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
  - {send: REGISTER, by: visited, auth: empty}
  - {expect: 403, at: visited}
checks:
  - id: refused
    when: visited -> a 2nd REGISTER without Authorization;response ~ . without Authorization;auts
    message: a -> visited 403 REGISTER
    rules: [scscf.verify-response]
  - id: type-1-ioi
    when: visited -> a 2nd REGISTER without Authorization;response ~ . without Authorization;auts
    message: a -> visited 403 REGISTER
    has: P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER
      - a -> visited 403 REGISTER
