id: TP_IMST2_MW_TAR_07
summary: A phone's 200 to re-INVITE keeps the stored Record-Route, and gains new access charging information
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {flow: reinvite, from: peer, to: ue1}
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
  - id: sequence
    sequence:
      - mw-call-in
      - peer -> a -> ue1 subsequent INVITE
      - ue1 -> a -> peer subsequent 200 INVITE
