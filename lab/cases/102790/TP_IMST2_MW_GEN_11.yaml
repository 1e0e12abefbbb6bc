id: TP_IMST2_MW_GEN_11
summary: Charging headers in a phone's MESSAGE are discarded
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - flow: message
    from: ue1
    to: peer
    headers:
      P-Charging-Vector: icid-value=from-phone
      P-Charging-Function-Addresses: ccf=phone.invalid
checks:
  - id: no-vector-of-phone
    use: mw-behind-pcscf
    with: {KIND: MESSAGE}
    when: ue1 -> a MESSAGE with P-Charging-Vector;icid-value
    lacks: P-Charging-Vector;icid-value = $when.P-Charging-Vector;icid-value
    rules: [pcscf.charging-from-phone]
  - id: no-addresses-of-phone
    use: mw-behind-pcscf
    with: {KIND: MESSAGE}
    when: ue1 -> a MESSAGE with P-Charging-Function-Addresses;ccf
    lacks: P-Charging-Function-Addresses;ccf = $when.P-Charging-Function-Addresses;ccf
    rules: [pcscf.charging-from-phone]
  - id: no-vector-on-mw
    when: ue1 -> a MESSAGE with P-Charging-Vector;icid-value
    message: a -> peer MESSAGE
    lacks: P-Charging-Vector;icid-value = $when.P-Charging-Vector;icid-value
  - id: no-addresses-on-mw
    when: ue1 -> a MESSAGE with P-Charging-Function-Addresses;ccf
    message: a -> peer MESSAGE
    lacks: P-Charging-Function-Addresses;ccf = $when.P-Charging-Function-Addresses;ccf
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
