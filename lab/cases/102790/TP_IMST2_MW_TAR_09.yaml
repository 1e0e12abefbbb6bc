id: TP_IMST2_MW_TAR_09
summary: A phone's 4xx to re-INVITE leaves with the P-CSCF's port for the core in Record-Route
note: A 4xx need not have Record-Route, so the phone echoes the P-CSCF's entry, with comp added.
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: INVITE, by: peer}
  - {expect: INVITE, at: ue1, save: {entry: Record-Route}}
  - {send: 488, by: ue1, headers: {Record-Route: $entry}, edit: {Record-Route: [";lr", ";lr;comp=sigcomp"]}}
  - {expect: 488, at: peer}
checks:
  - id: record-route
    use: mw-behind-pcscf
    with: {KIND: subsequent 4xx INVITE}
    has: [Record-Route is a.pcscf, Record-Route(a.pcscf).port = $request.destination.port]
  - id: no-comp
    use: mw-behind-pcscf
    with: {KIND: subsequent 4xx INVITE}
    when: ue1 -> a subsequent 4xx INVITE with Record-Route(a.pcscf);comp
    lacks: Record-Route(a.pcscf);comp
  - id: record-route-on-mw
    use: mw-outgoing
    with: {KIND: subsequent 4xx INVITE}
    has: Record-Route is a.pcscf
    lacks: Record-Route(a.pcscf);comp
  - id: sequence
    sequence:
      - mw-call-in
      - peer -> a -> ue1 subsequent INVITE
      - ue1 -> a -> peer subsequent 4xx INVITE
