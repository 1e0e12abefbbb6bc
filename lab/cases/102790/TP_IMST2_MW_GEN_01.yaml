id: TP_IMST2_MW_GEN_01
summary: A MESSAGE of more than 1300 bytes reaches the other network
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, size: 1400}
checks:
  - id: large-body
    use: mw-outgoing
    with: {KIND: MESSAGE}
    when: ue1 -> a MESSAGE with body.size > 1300
    has: body = $when.body
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
