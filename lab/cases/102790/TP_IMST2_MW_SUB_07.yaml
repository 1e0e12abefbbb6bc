id: TP_IMST2_MW_SUB_07
summary: An incoming BYE has the P-CSCF's protected port in Via, and no charging vector
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {flow: hang-up, from: peer, to: ue1}
checks:
  - {id: via, use: mw-protected-via, with: {KIND: BYE}}
  - id: no-vector
    use: mw-incoming
    with: {KIND: BYE}
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence: [mw-call-in, peer -> a -> ue1 BYE]
