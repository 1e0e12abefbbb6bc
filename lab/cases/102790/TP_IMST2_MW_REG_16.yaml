id: TP_IMST2_MW_REG_16
summary: An unprotected REGISTER gets an AKA challenge with IK and CK
note: RAND and AUTN are the 32 bytes of the nonce (RFC 3310), and the realm is the home domain.
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 401, at: visited}
checks:
  - id: challenge
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has:
      - WWW-Authenticate;realm = $a.domain
      - WWW-Authenticate;nonce ~ ^[A-Za-z0-9+/]{43}
      - WWW-Authenticate;algorithm = AKAv1-MD5
    rules: [scscf.challenge]
  - id: keys
    when: visited -> a REGISTER with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has:
      - WWW-Authenticate;ik ~ ^[0-9a-f]{32}
      - WWW-Authenticate;ck ~ ^[0-9a-f]{32}
    rules: [scscf.challenge-keys]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
