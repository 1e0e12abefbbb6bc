id: TP_IMST2_MW_GEN_02
summary: Access network information does not reach an untrusted network
lab:
  a: {peers.ims-b.trusted: false}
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
