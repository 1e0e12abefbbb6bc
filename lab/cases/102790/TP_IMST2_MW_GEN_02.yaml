id: TP_IMST2_MW_GEN_02
summary: Access network information does not reach an untrusted network
note: For this header the trust domain is set by access_network_info, apart from trust in identities.
lab:
  a: {peers.ims-b.trusted: false, peers.ims-b.access_network_info: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - id: no-access-info
    use: mw-outgoing
    with: {KIND: MESSAGE}
    when: ue1 -> a MESSAGE with P-Access-Network-Info
    lacks: P-Access-Network-Info
    rules: [scscf.strip-access-info]
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
