id: TP_IMST2_ISC_REG_02
summary: The third-party REGISTER to an untrusted AS has neither the access nor the visited network
lab:
  a:
    as.0.trusted: false
users:
  user_1@a:
    criteria:
      - {method: REGISTER, server: $as1.address}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
  as1: {plays: as, answers: {REGISTER: 200}}
steps:
  - {register: ue1}
  - {expect: REGISTER, at: as1}
checks:
  - id: request-uri
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    has: Request-URI is as1
    rules: [scscf.third-party-register]
  - id: to
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    has: To.uri = $ue1.public
    rules: [scscf.third-party-register]
  - id: from
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    has: From is a.scscf
    rules: [scscf.third-party-register]
  - id: contact
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    has: Contact is a.scscf
    rules: [scscf.third-party-register]
  - id: no-access-network
    when: ue1 -> a REGISTER with Security-Verify with P-Access-Network-Info
    message: a.scscf -> as1 REGISTER
    lacks: P-Access-Network-Info
    rules: [scscf.strip-access-info]
  - id: no-visited-network
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    lacks: P-Visited-Network-ID
    rules: [scscf.trust-domain]
  - id: type-3-ioi-first
    when: ue1 -> a REGISTER with Security-Verify
    message: a.scscf -> as1 REGISTER
    has:
      - P-Charging-Vector;orig-ioi.1 ~ ^Type.?3
      - P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [scscf.server-ioi]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify
      - a.scscf -> as1 REGISTER
