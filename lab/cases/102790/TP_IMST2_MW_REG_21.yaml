id: TP_IMST2_MW_REG_21
summary: The S-CSCF challenges a further public identity, although its REGISTER came protected
note: >-
  The private identity is registered under another public one; were it not, TP_IMST2_MW_REG_25 would apply.
  RAND and AUTN are the 32 bytes of the nonce (RFC 3310), and the realm is the home domain or a name in it.
users:
  user_1@a: {impus: [$visited.public, "|", "sip:second@$a.domain"]}
parties:
  visited: {plays: pcscf, user: user_1@a}
steps:
  - send: REGISTER
    by: visited
    headers: {From: "<sip:second@$a.domain>;tag=second", To: "<sip:second@$a.domain>"}
  - {expect: 401, at: visited}
checks:
  - id: realm
    when: visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;realm contains $a.domain
    rules: [scscf.challenge]
  - id: rand-and-autn
    when: visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;nonce ~ ^[A-Za-z0-9+/]{43}
    rules: [scscf.challenge]
  - id: algorithm
    when: visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;algorithm = AKAv1-MD5
    rules: [scscf.challenge]
  - id: ik
    when: visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;ik ~ ^[0-9a-f]{32}
    rules: [scscf.challenge-keys]
  - id: ck
    when: visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;ck ~ ^[0-9a-f]{32}
    rules: [scscf.challenge-keys]
  - id: sequence
    sequence:
      - a -> visited 200 REGISTER
      - visited -> a REGISTER with To.user = second with Authorization;integrity-protected = yes
      - a -> visited 401 REGISTER
