id: TP_IMST2_MW_STA_05
summary: The P-CSCF delivers a MESSAGE under a Via with its protected port, and keeps the charging vector back
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: peer, to: ue1}
checks:
  - {id: via, use: mw-protected-via, with: {KIND: MESSAGE}}
  - id: no-vector
    use: mw-incoming
    with: {KIND: MESSAGE}
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE]
