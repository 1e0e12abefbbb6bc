# Criteria and sequences for the rows of TS 186 011-2 V4.1.3, of which only excerpts were at hand.
# `ue_a` is a user of network a and `ue_b` one of network b; each network has an IBCF. A name that ends in -v3 is
# a purpose of TS 186 011-1 V3.1.1 as TS 102 901 prints it. The others are this project's reading of TS 24.229.
criteria:
  TP_IMS_5097_01-v3:
    use: charged-request
    with: {METHOD: INVITE}
    has: Record-Route is a.scscf
    lacks: Route is a.scscf
    rules: [scscf.orig-ioi, scscf.strip-access-charging, scscf.record-route]

  TP_IMS_5115_02-v3: {use: charged-response, with: {METHOD: INVITE, STATUS: 2xx}}

  TP_IMS_5107_03-v3:
    when: ue_a -> a CANCEL
    message: a.ibcf -> b.ibcf CANCEL
    lacks: Route is a.scscf

  # ue_b roams in network a. Its P-CSCF heads Record-Route only until the IBCF.
  TP_IMS_5046_01-v3:
    given: {registered: a -> a.pcscf 200 REGISTER with To.uri = $ue_b.public}
    when: ue_b -> a.pcscf initial INVITE
    message: a.pcscf -> a.ibcf initial INVITE
    has:
      - Route includes $registered.Service-Route
      - Via.1 is a.pcscf
      - Record-Route.1 is a.pcscf
      - P-Asserted-Identity = $ue_b.public
      - P-Charging-Vector;icid-value
    lacks: [Route is a.pcscf, P-Preferred-Identity]
    then: >-
      a.ibcf -> b.ibcf initial INVITE with Via is a.pcscf with Record-Route is a.pcscf
      with P-Asserted-Identity = $ue_b.public with P-Charging-Vector;icid-value without P-Preferred-Identity
    rules: [pcscf.record-route, pcscf.assert-identity, pcscf.remove-preferred, pcscf.icid, pcscf.border]

  TP_IMS_5067_01-v3:
    when: ue_b -> a.pcscf initial INVITE
    message: a.ibcf -> b.ibcf initial INVITE
    has: P-Charging-Vector

  TP_IMS_5070_01-v3:
    when: b.ibcf -> a.ibcf initial INVITE
    message: a.ibcf -> b.ibcf 100 INVITE

  TP_IMS_5108_03-v3:
    when: a.ibcf -> b.ibcf initial INVITE
    message: b.scscf -> b.as initial INVITE
    has: [Route.1 is b.as, Route is b.scscf, P-Charging-Vector;orig-ioi = $a.ioi]
    lacks: P-Charging-Vector;term-ioi
    rules: [scscf.filter-criteria]

  TP_IMS_5115_08-v3:
    use: charged-response
    with: {METHOD: INVITE, STATUS: 200}
    when: b.as -> b.scscf 200 INVITE

  # ue_b roams in network a, and is served by its AS at home.
  TP_IMS_5097_09-v3:
    when: a.ibcf -> b.ibcf initial INVITE
    message: b.scscf -> b.as initial INVITE
    has:
      - Route is b.as
      - P-Charging-Function-Addresses
      - P-Charging-Vector;orig-ioi contains $a.ioi
      - P-Charging-Vector;access-network-charging-info
    lacks: P-Charging-Vector;term-ioi
    rules: [scscf.filter-criteria, scscf.charging-addresses, pcscf.access-charging-info]

  # From ue_a's home network to ue_b's, and back.
  charged-request:
    when: ue_a -> any initial METHOD
    message: a.ibcf -> b.ibcf initial METHOD
    has: [P-Charging-Vector;icid-value, P-Charging-Vector;orig-ioi = $a.ioi]
    lacks: [P-Charging-Vector;access-network-charging-info, P-Charging-Vector;term-ioi]
    rules: [scscf.orig-ioi, scscf.strip-access-charging]

  charged-response:
    when: a.ibcf -> b.ibcf initial METHOD
    message: b.ibcf -> a.ibcf STATUS METHOD
    has: [P-Charging-Vector;orig-ioi = $a.ioi, P-Charging-Vector;term-ioi = $b.ioi]
    rules: [scscf.term-ioi]

  caller-asserted:
    when: ue_a -> any initial METHOD
    message: a.ibcf -> b.ibcf initial METHOD
    has: [P-Asserted-Identity = $ue_a.default, P-Asserted-Identity = ALIAS]
    lacks: P-Access-Network-Info
    rules: [scscf.request-alias, scscf.strip-access-info]

  callee-asserted:
    when: a.ibcf -> b.ibcf initial METHOD
    message: b.ibcf -> a.ibcf 200 METHOD
    has: [P-Asserted-Identity = $ue_b.default, P-Asserted-Identity = ALIAS]
    lacks: P-Access-Network-Info
    rules: [scscf.response-alias, scscf.strip-access-info]

  enum-answer:
    when: ue_a -> a initial METHOD with Request-URI.scheme = tel
    message: a -> dns DNS-QUERY with type = NAPTR with number
    has: number = $when.Request-URI.user
    then: dns -> a DNS-ANSWER with type = NAPTR with answer contains $ue_b.public
    rules: [scscf.enum]

  routed-by-enum:
    when: ue_a -> a initial METHOD with Request-URI.scheme = tel
    message: a.ibcf -> b.ibcf initial METHOD
    has: Request-URI = $ue_b.public
    rules: [scscf.enum]

  only-between-ibcfs:
    when: any -> a.pcscf any
    message: a.ibcf -> b.ibcf any
    never:
      - a.pcscf|a.icscf|a.scscf|a.as -> b any
      - b.pcscf|b.icscf|b.scscf|b.as -> a any

  # A new offer of ue_a on the interconnect, and ue_b's answer to it.
  offer-crosses:
    when: ue_a -> any every subsequent METHOD
    message: a.ibcf -> b.ibcf METHOD
    has: [body = $when.body, Record-Route is a.scscf, P-Charging-Vector;icid-value]
    lacks: [P-Access-Network-Info, P-Charging-Vector;access-network-charging-info]
    then: b.ibcf -> a.ibcf 200 METHOD with sdp.m
    rules: [scscf.record-route, scscf.strip-access-info, scscf.strip-access-charging]

  # The same from ue_b. Where it roams, this is the second of its two crossings.
  offer-crosses-back:
    use: offer-crosses
    with: {a: b, b: a, ue_a: ue_b}

  # A request for ue_b, on its way from home to the network that it visits.
  reaches-roamer:
    given: {registered: a.ibcf -> b.ibcf last REGISTER}
    when: a.ibcf -> b.ibcf initial METHOD
    message: b.ibcf -> a.ibcf initial METHOD
    has:
      - Request-URI = $ue_b.contact
      - Route == $registered.Path
      - P-Called-Party-ID = $ue_b.public
      - P-Charging-Vector;orig-ioi = Type 1 $b.ioi
    lacks: P-Charging-Function-Addresses
    rules: [scscf.called-party-id, scscf.visited-ioi]

  roamer-responds:
    when: ue_b -> a.pcscf 200 METHOD
    message: a.ibcf -> b.ibcf 200 METHOD
    has: [P-Asserted-Identity = $ue_b.public, P-Access-Network-Info, P-Charging-Vector;access-network-charging-info]
    rules: [pcscf.assert-responder, pcscf.access-charging-info]

  roamer-registers:
    when: ue_b -> a.pcscf every REGISTER
    message: a.ibcf -> b.ibcf REGISTER
    has:
      - Path is a.pcscf
      - Require = path
      - P-Visited-Network-ID
      - P-Charging-Vector;icid-value
      - P-Charging-Vector;orig-ioi = Type 1 $a.ioi
      - Authorization;integrity-protected
    lacks: [Security-Client, Security-Verify, P-Charging-Vector;term-ioi]
    rules: [pcscf.path, pcscf.require-path, pcscf.visited-network, pcscf.register-ioi]

  # The home network's NOTIFY to one subscriber, named by TARGET, about the EVENT of a contact.
  registration-notified:
    message: b.ibcf -> a.ibcf NOTIFY with xml.contact;event = EVENT with TARGET
    has: [Event = reg, xml.registration;aor = $ue_b.public, xml.contact;state = STATE]

  restricted-on-the-interconnect:
    note: The AS may hide From itself, or ask for that by `user` in Privacy (TS 24.607 4.5.2.4).
    message: b.ibcf -> a.ibcf initial INVITE
    either:
      - {has: [Privacy;id, P-Asserted-Identity = $ue_b.public], lacks: From.uri = $ue_b.public}
      - {has: [Privacy;id, Privacy;user, P-Asserted-Identity = $ue_b.public]}
    rules: [as.oir]

  # The IPTV platform stands in network b.
  iptv-offer-crosses:
    when: ue_a -> a every METHOD
    message: a.ibcf -> b.ibcf METHOD
    has: [body = $when.body, P-Charging-Vector;icid-value]
    lacks: P-Access-Network-Info
    then: b -> platform METHOD with body = $when.body
    rules: [scscf.strip-access-info]

  iptv-answer-crosses:
    when: platform -> b every 200 INVITE
    message: b.ibcf -> a.ibcf 200 INVITE
    has: body = $when.body
    then: a -> ue_a 200 INVITE with body = $when.body

sequences:
  # One message, MSG, from end to end.
  a-to-b:
    - ue_a -> a -> a.ibcf -> b.ibcf -> b -> ue_b MSG
  b-to-a:
    - ue_b -> b -> b.ibcf -> a.ibcf -> a -> ue_a MSG
  a-to-roamer:
    - ue_a -> a -> a.ibcf -> b.ibcf -> b MSG
    - {use: home-to-roamer}
  roamer-to-a:
    - {use: roamer-to-home}
    - b -> b.ibcf -> a.ibcf -> a -> ue_a MSG
  roamer-to-home:
    - ue_b -> a.pcscf -> a.ibcf -> b.ibcf -> b MSG
  home-to-roamer:
    - b -> b.ibcf -> a.ibcf -> a.pcscf -> ue_b MSG

  # Exchanges, where THERE and BACK are two of the above.
  transaction:
    - {use: THERE, with: {MSG: METHOD}}
    - {use: BACK, with: {MSG: STATUS METHOD}}
  ringing-call:
    - also pcscf -> ue initial 100 INVITE
    - {use: transaction, with: {METHOD: INVITE, STATUS: 180}}
    - {use: transaction, with: {METHOD: PRACK, STATUS: 200}}
  answered-call:
    - ringing-call
    - {use: BACK, with: {MSG: 200 INVITE}}
    - {use: THERE, with: {MSG: ACK}}
  offer-by-invite:
    - {use: transaction, with: {METHOD: subsequent INVITE, STATUS: 200}}
    - {use: THERE, with: {MSG: ACK}}
  offer-by-update:
    - {use: transaction, with: {METHOD: UPDATE, STATUS: 200}}
  release:
    - {use: transaction, with: {METHOD: BYE, STATUS: 200}}
  whole-call: [answered-call, release]

  roaming-registration:
    - {use: roamer-to-home, with: {MSG: REGISTER}}
    - {use: home-to-roamer, with: {MSG: 401 REGISTER}}
    - {use: roamer-to-home, with: {MSG: REGISTER}}
    - {use: home-to-roamer, with: {MSG: 200 REGISTER}}
  roaming-subscription:
    - {use: roamer-to-home, with: {MSG: SUBSCRIBE}}
    - also a.pcscf -> ue_b 200 SUBSCRIBE
    - {use: home-to-roamer, with: {MSG: NOTIFY}}
