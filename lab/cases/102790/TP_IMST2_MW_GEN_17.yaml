id: TP_IMST2_MW_GEN_17
summary: The core does not follow a redirection by itself
note: Step 2 has lost its mark, and must not occur.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - flow: message
    from: ue1
    to: peer
    status: 302
    answer-headers: {Contact: "<sip:elsewhere@$peer.address>"}
  - {never: MESSAGE, at: peer}
checks:
  - id: not-redirected
    when: peer -> a 3xx MESSAGE with Contact without status = 305
    never: a -> any MESSAGE with Request-URI = $when.Contact
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE, peer -> a 3xx MESSAGE, no a -> peer MESSAGE]
