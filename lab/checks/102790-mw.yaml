# What the Mw purposes of TS 102 790-2 share. Network a is under test, `ue1` is its phone, and `peer` plays the
# other network. KIND is given by `with`: "MESSAGE", "200 MESSAGE", "subsequent INVITE".
criteria:
  mw-outgoing:
    when: ue1 -> a KIND
    message: a -> peer KIND

  mw-incoming:
    when: peer -> a KIND
    message: a -> ue1 KIND

  mw-behind-pcscf:
    note: Judged just behind the P-CSCF, before the S-CSCF can mend or mask anything
    when: ue1 -> a KIND
    message: a.pcscf -> a KIND
    then: a -> peer KIND

  # The phone sends FIELD, which must go no further.
  mw-removed-from-phone:
    use: mw-behind-pcscf
    when: ue1 -> a KIND with FIELD
    lacks: FIELD

  mw-kept-from-phone:
    use: mw-incoming
    when: peer -> a KIND with HEADER
    lacks: HEADER

  mw-preferred-removed:
    use: mw-removed-from-phone
    with: {FIELD: P-Preferred-Identity}
    rules: [pcscf.remove-preferred]

  mw-sender-asserted:
    use: mw-behind-pcscf
    has:
      - P-Asserted-Identity = $when.P-Preferred-Identity
      - P-Asserted-Identity.display = $ue1.display
    rules: [pcscf.assert-identity]

  mw-called-party-asserted:
    use: mw-behind-pcscf
    has:
      - P-Asserted-Identity = $request.P-Called-Party-ID
      - P-Asserted-Identity.display = $ue1.display
    rules: [pcscf.assert-responder]

  # The same as the tables print it: where the message leaves the network.
  mw-removed-on-mw:
    use: mw-outgoing
    when: ue1 -> a KIND with FIELD
    lacks: FIELD

  mw-asserted-on-mw:
    use: mw-outgoing
    has: [P-Asserted-Identity = $ue1.public, P-Asserted-Identity.display = $ue1.display]

  mw-icid-on-mw:
    use: mw-outgoing
    has: P-Charging-Vector;icid-value

  mw-via-on-mw:
    note: Step 2a is the response that is not forwarded
    when: ue1 -> a KIND without Via == $request.Via
    either:
      - never: a -> peer KIND
      - {message: a -> peer KIND, has: Via == $request.Via}

  mw-record-route-on-mw:
    note: Step 2a is the response that is not forwarded
    when: ue1 -> a KIND without Record-Route == $request.Record-Route
    either:
      - never: a -> peer KIND
      - message: a -> peer KIND
        has: [Record-Route includes $request.Record-Route, Record-Route is a.pcscf]
        lacks: Record-Route(a.pcscf);comp

  mw-release-bye:
    given: {invite: a -> peer initial INVITE, ok: peer -> a 200 INVITE, prack: a -> peer PRACK}
    message: a -> peer BYE
    rules: [scscf.release]

  mw-trying-to-phone:
    when: ue1 -> a KIND
    message: a -> ue1 100 INVITE

  mw-trying-to-peer:
    when: peer -> a KIND
    message: a -> peer 100 INVITE

  mw-icid:
    use: mw-behind-pcscf
    has: P-Charging-Vector;icid-value
    rules: [pcscf.icid]

  mw-protected-via:
    use: mw-incoming
    has: [Via.1 is a.pcscf, Via.1.port = $ue1.pcscf-port-s]
    rules: [pcscf.protected-via]

  mw-protected-record-route:
    use: mw-incoming
    has: [Record-Route.last is a.pcscf, Record-Route.last.port = $ue1.pcscf-port-s]
    rules: [pcscf.record-route-port]

  mw-via-policed:
    when: ue1 -> a KIND without Via == $request.Via
    either:
      - never: a.pcscf -> a KIND
      - {message: a.pcscf -> a KIND, has: Via == $request.Via, then: a -> peer KIND}
    rules: [pcscf.response-via]

  mw-record-route-policed:
    when: ue1 -> a KIND without Record-Route == $request.Record-Route
    either:
      - never: a.pcscf -> a KIND
      - message: a.pcscf -> a KIND
        has:
          - Record-Route.rest == $request.Record-Route
          - Record-Route.1 is a.pcscf
          - Record-Route.1.port = $request.destination.port
        lacks: Record-Route.1;comp
        then: a -> peer KIND
    rules: [pcscf.response-record-route]

  mw-service-route-policed:
    note: With the 400 nothing is forwarded. The Route is judged just behind the P-CSCF, where it is still whole
    given: {registered: a -> a.pcscf 200 REGISTER}
    when: ue1 -> a METHOD without Route includes $registered.Service-Route
    either:
      - {message: a -> ue1 400 METHOD, never: a.pcscf -> any METHOD}
      - {message: a.pcscf -> any METHOD, has: Route == $registered.Service-Route, then: a -> peer METHOD}
    rules: [pcscf.service-route]

  mw-route-set-policed:
    note: With the 400 nothing is forwarded. The Route is judged just behind the P-CSCF, where it is still whole
    given: {ok: a -> a.pcscf initial 200 INVITE}
    when: ue1 -> a subsequent METHOD without Route includes $ok.Record-Route(a.scscf|peer) reversed
    either:
      - {message: a -> ue1 400 METHOD, never: a.pcscf -> any METHOD}
      - message: a.pcscf -> any METHOD
        has: Route == $ok.Record-Route(a.scscf|peer) reversed
        then: a -> peer METHOD
    rules: [pcscf.dialog-route]

sequences:
  mw-invite-out:
    - ue1 -> a KIND
    - also a -> ue1 100 INVITE
    - a -> peer KIND

  mw-invite-in:
    - peer -> a KIND
    - also a -> peer 100 INVITE
    - a -> ue1 KIND

  mw-call-out:
    - ue1 -> a -> peer INVITE
    - peer -> a -> ue1 200 INVITE
    - ue1 -> a -> peer ACK

  mw-call-in:
    - peer -> a -> ue1 INVITE
    - ue1 -> a -> peer 200 INVITE
    - peer -> a -> ue1 ACK
