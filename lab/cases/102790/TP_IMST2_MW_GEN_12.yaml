id: TP_IMST2_MW_GEN_12
summary: Charging headers in a phone's 200 are discarded
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - flow: message
    from: peer
    to: ue1
    answer-headers:
      P-Charging-Vector: icid-value=from-phone
      P-Charging-Function-Addresses: ccf=phone.invalid
checks:
  - id: no-vector-of-phone
    use: mw-behind-pcscf
    with: {KIND: 200 MESSAGE}
    when: ue1 -> a 200 MESSAGE with P-Charging-Vector;icid-value
    lacks: P-Charging-Vector;icid-value = $when.P-Charging-Vector;icid-value
    rules: [pcscf.charging-from-phone]
  - id: no-addresses-of-phone
    use: mw-behind-pcscf
    with: {KIND: 200 MESSAGE}
    when: ue1 -> a 200 MESSAGE with P-Charging-Function-Addresses;ccf
    lacks: P-Charging-Function-Addresses;ccf = $when.P-Charging-Function-Addresses;ccf
    rules: [pcscf.charging-from-phone]
  - id: no-vector-on-mw
    when: ue1 -> a 200 MESSAGE with P-Charging-Vector;icid-value
    message: a -> peer 200 MESSAGE
    lacks: P-Charging-Vector;icid-value = $when.P-Charging-Vector;icid-value
  - id: no-addresses-on-mw
    when: ue1 -> a 200 MESSAGE with P-Charging-Function-Addresses;ccf
    message: a -> peer 200 MESSAGE
    lacks: P-Charging-Function-Addresses;ccf = $when.P-Charging-Function-Addresses;ccf
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE, ue1 -> a -> peer 200 MESSAGE]
