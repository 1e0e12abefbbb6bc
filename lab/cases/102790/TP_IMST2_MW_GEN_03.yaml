id: TP_IMST2_MW_GEN_03
summary: An outgoing MESSAGE has an icid, which the P-CSCF made
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - id: icid
    use: mw-outgoing
    with: {KIND: MESSAGE}
    has: P-Charging-Vector;icid-value
    rules: [scscf.charging-vector]
  - {id: icid-from-pcscf, use: mw-icid, with: {KIND: MESSAGE}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
