id: TP_IMST2_MW_GEN_07
summary: The 200 to an incoming INVITE has a type 2 IOI, and repeats the caller's
note: A type 2 IOI is one that is not marked as type 1 or 3.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
checks:
  - id: type-2-ioi
    use: mw-outgoing
    with: {KIND: 200 INVITE}
    has: P-Charging-Vector;term-ioi = $a.ioi
    lacks: P-Charging-Vector;term-ioi ~ ^Type.?[13]
    rules: [scscf.term-ioi]
  - id: orig-ioi
    use: mw-outgoing
    with: {KIND: 200 INVITE}
    has: P-Charging-Vector;orig-ioi = $request.P-Charging-Vector;orig-ioi
    rules: [scscf.term-ioi]
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a -> peer 200 INVITE]
