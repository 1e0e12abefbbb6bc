id: ICSCF_BORDER
summary: With a border, a peer that goes straight to the I-CSCF is refused
lab:
  border: ibcf
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: MESSAGE, by: peer, to: ue1, next-hop: $a.icscf}
  - {expect: 403, at: peer}
checks:
  - id: refused
    when: peer -> a.icscf MESSAGE
    message: a.icscf -> peer 403 MESSAGE
    never: a -> ue1 MESSAGE
    rules: [icscf.border]
  - id: sequence
    sequence:
      - peer -> a.icscf MESSAGE
      - a.icscf -> peer 403 MESSAGE
