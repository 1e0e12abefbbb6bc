id: TP_IMST2_MW_GEN_13
summary: A phone's MESSAGE loses access information that claims to come from the network
note: The header is allowed to cross to this peer, so that only its parameter can be why it does not.
lab:
  a: {peers.ims-b.access_network_info: true}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, headers: {P-Access-Network-Info: 3GPP-E-UTRAN-FDD;network-provided}}
checks:
  - id: no-access-info
    use: mw-behind-pcscf
    with: {KIND: MESSAGE}
    when: ue1 -> a MESSAGE with P-Access-Network-Info;network-provided
    lacks: P-Access-Network-Info
    rules: [pcscf.network-provided]
  - {id: none-on-mw, use: mw-removed-on-mw, with: {KIND: MESSAGE, FIELD: P-Access-Network-Info}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
