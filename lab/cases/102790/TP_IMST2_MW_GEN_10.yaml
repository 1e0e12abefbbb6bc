id: TP_IMST2_MW_GEN_10
summary: An incoming 200 reaches the phone without charging headers
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - flow: message
    from: ue1
    to: peer
    answer-headers:
      P-Charging-Vector: icid-value=from-peer
      P-Charging-Function-Addresses: ccf=peer.invalid
checks:
  - id: no-vector
    use: mw-kept-from-phone
    with: {KIND: 200 MESSAGE, HEADER: P-Charging-Vector}
    rules: [pcscf.charging-to-phone]
  - id: no-addresses
    use: mw-kept-from-phone
    with: {KIND: 200 MESSAGE, HEADER: P-Charging-Function-Addresses}
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE, peer -> a -> ue1 200 MESSAGE]
