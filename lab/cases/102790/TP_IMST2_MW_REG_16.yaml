id: TP_IMST2_MW_REG_16
summary: The S-CSCF challenges a newcomer by AKA, and hands the keys to the P-CSCF
note: RAND and AUTN are the 32 bytes of the nonce (RFC 3310), and the realm is the home domain or a name in it.
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
checks:
  - id: realm
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;realm contains $a.domain
    rules: [scscf.challenge]
  - id: rand-and-autn
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;nonce ~ ^[A-Za-z0-9+/]{43}
    rules: [scscf.challenge]
  - id: algorithm
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;algorithm = AKAv1-MD5
    rules: [scscf.challenge]
  - id: ik
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;ik ~ ^[0-9a-f]{32}
    rules: [scscf.challenge-keys]
  - id: ck
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate;ck ~ ^[0-9a-f]{32}
    rules: [scscf.challenge-keys]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
