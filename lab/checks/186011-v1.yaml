# The test purposes that the TDs of TS 186 011-2 V1.1.1 print, under that document's numbers.
# `caller` is a phone of network a, and `callee` a phone of network b.
criteria:
  # The frames that most purposes share. METHOD and STATUS are given by `with`.
  request-crosses:
    when: caller -> a METHOD
    message: a -> b METHOD
    then: b -> callee METHOD

  response-crosses:
    when: callee -> b STATUS METHOD
    message: b -> a STATUS METHOD
    then: a -> caller STATUS METHOD

  request-hides-access:
    use: request-crosses
    lacks: [P-Charging-Vector;access-network-charging-info, P-Access-Network-Info]

  response-hides-access:
    use: response-crosses
    has: P-Charging-Vector
    lacks: [P-Charging-Vector;access-network-charging-info, P-Access-Network-Info]
    rules: [scscf.strip-access-charging, scscf.strip-access-info]

  response-has-iois:
    use: response-crosses
    note: The response can only echo an orig-ioi that the request had, so a missing one is network a's fault.
    given: {request: a -> b METHOD}
    has:
      - P-Charging-Vector;term-ioi = $b.ioi
      - P-Charging-Vector;orig-ioi = $request.P-Charging-Vector;orig-ioi
      - P-Charging-Vector;orig-ioi = $a.ioi
    rules: [scscf.term-ioi]

  response-asserts-called-party:
    use: response-crosses
    given: {delivered: b -> callee METHOD}
    has: P-Asserted-Identity = $delivered.P-Called-Party-ID
    lacks: P-Preferred-Identity
    rules: [pcscf.assert-responder, pcscf.remove-preferred, scscf.called-party-id]

  dialog-response-from-pcscf:
    use: response-asserts-called-party
    has: Record-Route is b.pcscf
    lacks: Record-Route(b.pcscf);comp

  # A user whose default identity is a SIP URI, with a tel alias.
  request-asserts-tel:
    use: request-crosses
    provided: ["$caller.default ~ ^sips?:", "$caller.tel"]
    when: caller -> a METHOD without P-Preferred-Identity.scheme = tel
    has: [P-Asserted-Identity = $caller.default, P-Asserted-Identity = $caller.tel]
    rules: [scscf.request-alias]

  response-asserts-tel:
    use: response-crosses
    provided: ["$callee.default ~ ^sips?:", "$callee.tel"]
    when: callee -> b STATUS METHOD without P-Preferred-Identity.scheme = tel
    has: [P-Asserted-Identity = $callee.default, P-Asserted-Identity = $callee.tel]
    rules: [scscf.response-alias]

  # A user whose default identity is a tel URI.
  request-asserts-derived-sip:
    use: request-crosses
    provided: "$caller.default ~ ^tel:"
    when: caller -> a METHOD without P-Preferred-Identity.scheme = sip | sips
    has: [P-Asserted-Identity = $caller.default, P-Asserted-Identity = $caller.tel-sip]
    rules: [scscf.request-alias]

  response-asserts-derived-sip:
    use: response-crosses
    provided: "$callee.default ~ ^tel:"
    when: callee -> b STATUS METHOD without P-Preferred-Identity.scheme = sip | sips
    has: [P-Asserted-Identity = $callee.default, P-Asserted-Identity = $callee.tel-sip]
    rules: [scscf.response-alias]

  request-routed-by-enum:
    note: There is one ENUM tree, so any DNS server may be the one that is asked.
    when: caller -> a METHOD with Request-URI.scheme = tel
    message: a -> b METHOD
    has: Request-URI.scheme = sip | sips
    then: b -> callee METHOD
    sequence:
      - a -> dns DNS-QUERY with type = NAPTR with number = $when.Request-URI.user
      - dns -> a DNS-ANSWER with type = NAPTR with answer contains $callee.public
      - a -> b METHOD
    rules: [scscf.enum]

  invite-refused:
    when: caller -> a initial INVITE
    message: b -> a STATUS INVITE
    then: a -> caller STATUS INVITE
    sequence: a -> b initial INVITE

  # Network a releases the call towards the callee. PRACK has used the CSeq that the text expects.
  bye-to-callee:
    given:
      invite: a -> b initial INVITE
      ok: b -> a 200 INVITE
      earlier: a -> b every any before message
    when: b -> a 200 INVITE
    never: caller -> a BYE
    message: a -> b BYE
    has:
      - Request-URI = $ok.Contact
      - To = $ok.To
      - From = $invite.From
      - Call-ID = $invite.Call-ID
      - CSeq.number > $earlier.CSeq.number
      - Route == $ok.Record-Route(b) reversed
    then: b -> callee BYE

  # Network b releases it towards the caller. From and To are swapped, as in any request from that side.
  bye-to-caller:
    given:
      invite: a -> b initial INVITE
      ok: b -> a 200 INVITE
      earlier: b -> a every any before message
    when: b -> a 200 INVITE
    never: callee -> b BYE
    message: b -> a BYE
    has:
      - Request-URI = $invite.Contact
      - To = $invite.From
      - From = $ok.To
      - Call-ID = $invite.Call-ID
      - CSeq.number > $earlier.CSeq.number
      - Route == $invite.Record-Route
    then: a -> caller BYE

  refresh-passes-pcscf:
    note: The S-CSCF heads Record-Route on the interconnect, with the P-CSCF beneath it.
    use: request-crosses
    when: caller -> a every METHOD
    has: [Via is a.pcscf, Record-Route is a.pcscf]
    rules: [pcscf.record-route-refresh]

  refresh-passes-scscf:
    use: request-hides-access
    when: caller -> a every METHOD
    has: [Record-Route.1 is a.scscf, P-Charging-Vector]
    rules: [scscf.record-route, scscf.strip-access-charging, scscf.strip-access-info]

  TP_IMS_4002_01:
    use: request-crosses
    with: {METHOD: MESSAGE}
    when: caller -> a MESSAGE with body.size > 1500 with transport = TCP
    has: [body.size > 1500, Via.1.transport = TCP]
    then: b -> callee MESSAGE with body = $when.body

  TP_IMS_5046_01:
    use: request-crosses
    with: {METHOD: initial INVITE}
    has:
      - Via is a.pcscf
      - Record-Route is a.pcscf
      - P-Asserted-Identity = $caller.public | $caller.default
      - P-Charging-Vector;icid-value
    lacks: P-Preferred-Identity
    rules: [pcscf.record-route, pcscf.assert-identity, pcscf.remove-preferred]

  TP_IMS_5048_01: {use: refresh-passes-pcscf, with: {METHOD: subsequent INVITE}}
  TP_IMS_5048_02: {use: refresh-passes-pcscf, with: {METHOD: UPDATE}}
  TP_IMS_5055_01: {use: dialog-response-from-pcscf, with: {METHOD: initial INVITE, STATUS: 1xx}}
  TP_IMS_5055_02: {use: dialog-response-from-pcscf, with: {METHOD: initial INVITE, STATUS: 2xx}}

  # As printed for UPDATE. For re-INVITE: `with: {UPDATE: subsequent INVITE}`.
  TP_IMS_5058_02:
    given: {first: b -> a initial 2xx INVITE}
    when: callee -> b every 2xx UPDATE
    message: b -> a 2xx UPDATE
    has: Record-Route(b.pcscf).port = $first.Record-Route(b.pcscf).port
    lacks: Record-Route(b.pcscf);comp
    then: a -> caller 2xx UPDATE
    rules: [pcscf.record-route-refresh]

  TP_IMS_5061_02: {use: response-asserts-called-party, with: {METHOD: MESSAGE, STATUS: 2xx}}

  TP_IMS_5072_01:
    when: a -> b initial INVITE
    never: caller -> a CANCEL
    message: a -> b CANCEL
    then: b -> callee CANCEL
    rules: [pcscf.bearer-cancel]

  TP_IMS_5073_01: {use: bye-to-callee, rules: [pcscf.bearer-bye]}
  TP_IMS_5074_01: {use: bye-to-caller, rules: [pcscf.bearer-bye]}

  TP_IMS_5097_01:
    use: request-crosses
    with: {METHOD: initial INVITE}
    has: P-Charging-Vector;icid-value
    rules: [scscf.charging-vector]

  TP_IMS_5097_02:
    use: request-hides-access
    with: {METHOD: initial INVITE}
    has: [Record-Route.1 is a.scscf, P-Charging-Vector;orig-ioi = $a.ioi]
    rules: [scscf.record-route, scscf.orig-ioi, scscf.strip-access-charging, scscf.strip-access-info]

  TP_IMS_5097_03: {use: request-asserts-tel, with: {METHOD: initial INVITE}}
  TP_IMS_5097_04: {use: request-asserts-derived-sip, with: {METHOD: initial INVITE}}
  TP_IMS_5097_05: {use: request-routed-by-enum, with: {METHOD: initial INVITE}}

  TP_IMS_5097_06:
    use: request-crosses
    with: {METHOD: MESSAGE}
    has: P-Charging-Vector;icid-value
    rules: [scscf.charging-vector]

  TP_IMS_5097_07:
    use: request-hides-access
    with: {METHOD: MESSAGE}
    has: P-Charging-Vector;orig-ioi = $a.ioi
    rules: [scscf.orig-ioi, scscf.strip-access-charging, scscf.strip-access-info]

  TP_IMS_5097_08: {use: request-asserts-tel, with: {METHOD: MESSAGE}}
  TP_IMS_5097_09: {use: request-asserts-derived-sip, with: {METHOD: MESSAGE}}
  TP_IMS_5097_10: {use: request-routed-by-enum, with: {METHOD: MESSAGE}}
  TP_IMS_5106_01: {use: refresh-passes-scscf, with: {METHOD: subsequent INVITE}}
  TP_IMS_5106_02: {use: refresh-passes-scscf, with: {METHOD: UPDATE}}
  TP_IMS_5107_01: {use: request-hides-access, with: {METHOD: PRACK}, rules: [scscf.strip-access-info]}
  TP_IMS_5107_02: {use: request-hides-access, with: {METHOD: BYE}, rules: [scscf.strip-access-info]}
  TP_IMS_5107_03: {use: request-hides-access, with: {METHOD: ACK}, rules: [scscf.strip-access-info]}
  TP_IMS_5107_04: {use: request-hides-access, with: {METHOD: CANCEL}}
  TP_IMS_5109_01: {use: invite-refused, with: {STATUS: 408|5xx}, rules: [scscf.default-terminate]}
  TP_IMS_5115_01: {use: response-has-iois, with: {METHOD: initial INVITE, STATUS: 1xx}}
  TP_IMS_5115_02: {use: response-has-iois, with: {METHOD: initial INVITE, STATUS: 2xx}}
  TP_IMS_5115_03: {use: response-asserts-tel, with: {METHOD: initial INVITE, STATUS: 1xx}}
  TP_IMS_5115_04: {use: response-asserts-tel, with: {METHOD: initial INVITE, STATUS: 2xx}}
  TP_IMS_5115_05: {use: response-asserts-derived-sip, with: {METHOD: initial INVITE, STATUS: 1xx}}
  TP_IMS_5115_06: {use: response-asserts-derived-sip, with: {METHOD: initial INVITE, STATUS: 2xx}}
  TP_IMS_5117_02: {use: response-hides-access, with: {METHOD: MESSAGE, STATUS: 2xx}}
  TP_IMS_5117_04: {use: response-asserts-tel, with: {METHOD: MESSAGE, STATUS: 2xx}}
  TP_IMS_5117_06: {use: response-asserts-derived-sip, with: {METHOD: MESSAGE, STATUS: 2xx}}
  TP_IMS_5118_01: {use: response-has-iois, with: {METHOD: MESSAGE, STATUS: 200}}

  # Give the request that is answered by `with: {METHOD: BYE}`.
  TP_IMS_5121_02: {use: response-hides-access, with: {STATUS: 2xx}}

  TP_IMS_5121_02-cancel:
    note: A CANCEL is answered hop by hop, so the three 200s come in any order.
    when: caller -> a CANCEL
    message: b -> a 2xx CANCEL
    lacks: [P-Charging-Vector;access-network-charging-info, P-Access-Network-Info]
    sequence: [also callee -> b 2xx CANCEL, also a -> caller 2xx CANCEL]

  TP_IMS_5131_01:
    use: response-crosses
    with: {METHOD: initial INVITE, STATUS: 1xx}
    lacks: P-Charging-Function-Addresses
    rules: [icscf.withhold-addresses]

  TP_IMS_5131_02:
    use: response-crosses
    with: {METHOD: initial INVITE, STATUS: 2xx}
    lacks: P-Charging-Function-Addresses
    rules: [icscf.withhold-addresses]

  TP_IMS_5132_01: {use: invite-refused, with: {STATUS: 404|604}, rules: [icscf.unknown-user]}
  TP_IMS_5133_01: {use: invite-refused, with: {STATUS: 480}, rules: [icscf.not-registered]}
  TP_IMS_5139_01: {use: bye-to-callee, rules: [scscf.release]}
  TP_IMS_5139_02: {use: bye-to-caller, rules: [scscf.release]}
