id: TP_IMST2_MW_REG_23
summary: An answer under another Call-ID than its challenge gets 403 with a type 1 IOI
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
  - {send: REGISTER, by: visited, headers: {Call-ID: another-call}}
  - {expect: 403, at: visited}
checks:
  - id: refused
    when: visited -> a REGISTER with Call-ID = another-call with Authorization;integrity-protected = yes
    message: a -> visited 403 REGISTER
    rules: [scscf.challenge-call-id]
  - id: type-1-ioi
    when: visited -> a REGISTER with Call-ID = another-call with Authorization;integrity-protected = yes
    message: a -> visited 403 REGISTER
    has: P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER
      - a -> visited 403 REGISTER
