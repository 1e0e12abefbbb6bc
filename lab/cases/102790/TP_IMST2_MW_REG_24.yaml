id: TP_IMST2_MW_REG_24
summary: The S-CSCF challenges anew or refuses when the phone's sequence number is out of step
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
  - {send: REGISTER, by: visited, auth: resync}
  - {expect: [401, 403], at: visited}
checks:
  - id: type-1-ioi
    when: visited -> a REGISTER with Authorization;auts
    message: a -> visited 401|403 REGISTER
    has: P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER with Authorization;auts
      - a -> visited 401|403 REGISTER
