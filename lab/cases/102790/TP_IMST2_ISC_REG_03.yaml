id: TP_IMST2_ISC_REG_03
summary: De-registration is passed to a trusted AS in a third-party REGISTER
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
  - {register: ue1, expires: 0}
  - {expect: REGISTER, at: as1}
checks:
  - id: request-uri
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: Request-URI is as1
    rules: [scscf.third-party-register]
  - id: to
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: To.uri = $ue1.public
    rules: [scscf.third-party-register]
  - id: from
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: From is a.scscf
    rules: [scscf.third-party-register]
  - id: contact
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: Contact is a.scscf
    rules: [scscf.third-party-register]
  - id: access-network
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: P-Access-Network-Info
    rules: [scscf.third-party-register]
  - id: visited-network
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: P-Visited-Network-ID
    rules: [scscf.third-party-register]
  - id: expires-zero
    when: ue1 -> a REGISTER with Security-Verify with Expires = 0
    message: a.scscf -> as1 REGISTER
    has: Expires = 0
    rules: [scscf.third-party-register]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify with Expires = 0
      - a.scscf -> as1 REGISTER with Expires = 0
