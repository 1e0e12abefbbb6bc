id: TP_IMST2_MW_TAR_07
summary: A phone's 200 to re-INVITE keeps the stored Record-Route, and gains new access charging information
note: The phone adds comp to the P-CSCF's entry, so that there is one to remove.
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: INVITE, by: peer}
  - {expect: INVITE, at: ue1}
  - {send: 200, by: ue1, edit: {Record-Route: [";lr", ";lr;comp=sigcomp"]}}
  - {expect: 200, at: peer, for: INVITE}
checks:
  - id: record-route
    use: mw-behind-pcscf
    with: {KIND: subsequent 200 INVITE}
    given: {first: a.pcscf -> a initial 200 INVITE}
    has:
      - Record-Route.rest == $request.Record-Route
      - Record-Route(a.pcscf).host == $first.Record-Route(a.pcscf).host
      - Record-Route(a.pcscf).port == $first.Record-Route(a.pcscf).port
    lacks: Record-Route(a.pcscf);comp
    rules: [pcscf.record-route-refresh]
  - id: access-charging-info
    use: mw-behind-pcscf
    with: {KIND: subsequent 200 INVITE}
    given: {first: a.pcscf -> a initial 200 INVITE}
    has: P-Charging-Vector;access-network-charging-info
    lacks: P-Charging-Vector;access-network-charging-info ==
      $first.P-Charging-Vector;access-network-charging-info
    rules: [pcscf.access-charging-info]
  - id: record-route-on-mw
    use: mw-outgoing
    with: {KIND: subsequent 200 INVITE}
    given: {first: a -> peer initial 200 INVITE}
    has: Record-Route(a) == $first.Record-Route(a)
  - id: sequence
    sequence:
      - mw-call-in
      - peer -> a -> ue1 subsequent INVITE
      - ue1 -> a -> peer subsequent 200 INVITE
