id: TD_IMS_REG_0001_AKA
summary: A visitor registers with its home network through both IBCFs, answering an AKA challenge
lab: {border: ibcf}
parties:
  ue_b: {user: user_1@b, visits: a, sec-agree: true, register: false}
steps:
  - {register: ue_b}
  - {flow: watch-registration, from: ue_b}
checks:
  - use: roamer-registers
  - id: protected-only-after-the-challenge
    sequence:
      - a.ibcf -> b.ibcf REGISTER with Authorization;integrity-protected = no
      - b.ibcf -> a.ibcf 401 REGISTER
      - a.ibcf -> b.ibcf REGISTER with Authorization;integrity-protected = yes
    rules: [pcscf.integrity-protected]
  - id: challenge
    message: b.ibcf -> a.ibcf 401 REGISTER
    has:
      - WWW-Authenticate;algorithm = AKAv1-MD5
      - WWW-Authenticate;realm = $b.domain
      - WWW-Authenticate;ck
      - WWW-Authenticate;ik
    then: a.pcscf -> ue_b 401 REGISTER without WWW-Authenticate;ck without WWW-Authenticate;ik
    rules: [scscf.challenge-keys, pcscf.remove-keys]
  - id: registered
    when: a.ibcf -> b.ibcf 2nd REGISTER
    message: b.ibcf -> a.ibcf 200 REGISTER
    has:
      - Path includes $when.Path
      - Service-Route is b.scscf
      - P-Associated-URI = $ue_b.public
      - P-Charging-Vector;orig-ioi = Type 1 $a.ioi
      - P-Charging-Vector;term-ioi = Type 1 $b.ioi
    lacks: P-Charging-Function-Addresses
    rules: [scscf.path, scscf.service-route, scscf.associated-uris, scscf.visited-ioi]
  - id: pcscf-subscribes
    when: b.ibcf -> a.ibcf 200 REGISTER
    message: a.ibcf -> b.ibcf SUBSCRIBE with From is a.pcscf
    has:
      - Request-URI = $ue_b.default
      - Event = reg
      - P-Asserted-Identity is a.pcscf
      - Expires > $when.Contact;expires
    then: b.ibcf -> a.ibcf 200 SUBSCRIBE
    rules: [pcscf.reg-subscribe]
  - use: only-between-ibcfs
  - id: sequence
    sequence:
      - roaming-registration
      - roaming-subscription
