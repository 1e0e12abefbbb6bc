id: TP_IMST2_MW_REG_20
summary: The S-CSCF answers 423, and names its minimum, when the expiry asked for is below it
lab: {a: {scscf.authentication: none, scscf.min_expires_s: 60}}
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited, expires: 30}
  - {expect: 423, at: visited}
checks:
  - id: too-brief
    when: visited -> a REGISTER with Expires = 30
    message: a -> visited 423 REGISTER
    has: Min-Expires > $when.Expires
    rules: [scscf.min-expires]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 423 REGISTER
