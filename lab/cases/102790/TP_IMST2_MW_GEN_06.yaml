id: TP_IMST2_MW_GEN_06
summary: The caller's network names itself in the ACK, by a type 2 IOI
note: A type 2 IOI is one that is not marked as type 1 or 3.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
checks:
  - id: type-2-ioi
    use: mw-outgoing
    with: {KIND: ACK}
    has: P-Charging-Vector;orig-ioi = $a.ioi
    lacks: P-Charging-Vector;orig-ioi ~ ^Type.?[13]
    rules: [scscf.orig-ioi]
  - id: sequence
    sequence: [mw-call-out]
