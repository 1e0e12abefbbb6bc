id: TP_IMST2_MW_GEN_08
summary: The other network does not learn from an ACK where charging records go
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
checks:
  - id: no-addresses
    use: mw-outgoing
    with: {KIND: ACK}
    lacks: P-Charging-Function-Addresses
    rules: [scscf.withhold-addresses]
  - id: sequence
    sequence: [mw-call-out]
