id: TP_IMST2_MW_REG_25
summary: The S-CSCF answers 500 when a user that it does not serve is said to be protected
note: The HSS knows both identities, or the I-CSCF would refuse the request first.
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
  - send: REGISTER
    by: visited
    headers: {From: "<sip:user_2_pub@$a.domain>;tag=other", To: "<sip:user_2_pub@$a.domain>"}
    edit: {Authorization: [user_1_priv, user_2_priv]}
  - {expect: 500, at: visited}
checks:
  - id: refused
    when: visited -> a REGISTER with To.user = user_2_pub with Authorization;integrity-protected = yes
    message: a -> visited 500 REGISTER
    rules: [scscf.protected-unknown]
  - id: type-1-ioi
    when: visited -> a REGISTER with To.user = user_2_pub with Authorization;integrity-protected = yes
    message: a -> visited 500 REGISTER
    has: P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER
      - a -> visited 500 REGISTER
