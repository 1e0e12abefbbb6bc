id: TP_IMST2_MW_GEN_14
summary: A phone's 200 loses access information that claims to come from the network
note: The header is allowed to cross to this peer, so that only its parameter can be why it does not.
lab:
  a: {peers.ims-b.access_network_info: true}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - flow: message
    from: peer
    to: ue1
    answer-headers: {P-Access-Network-Info: 3GPP-E-UTRAN-FDD;network-provided}
checks:
  - id: no-access-info
    use: mw-behind-pcscf
    with: {KIND: 200 MESSAGE}
    when: ue1 -> a 200 MESSAGE with P-Access-Network-Info;network-provided
    lacks: P-Access-Network-Info
    rules: [pcscf.network-provided]
  - {id: none-on-mw, use: mw-removed-on-mw, with: {KIND: 200 MESSAGE, FIELD: P-Access-Network-Info}}
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE, ue1 -> a -> peer 200 MESSAGE]
