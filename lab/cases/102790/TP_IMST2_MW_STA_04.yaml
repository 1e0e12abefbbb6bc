id: TP_IMST2_MW_STA_04
summary: The other network's 200 to a MESSAGE reaches the phone
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - id: relayed
    use: mw-incoming
    with: {KIND: 200 MESSAGE}
    has: [Call-ID = $when.Call-ID, CSeq = $when.CSeq]
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE, peer -> a -> ue1 200 MESSAGE]
