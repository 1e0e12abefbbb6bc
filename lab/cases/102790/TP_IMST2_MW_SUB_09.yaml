id: TP_IMST2_MW_SUB_09
summary: A BYE that crosses a release under way gets 481
note: The release is the phone's, as in the table; the summary has it as the P-CSCF's.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {send: BYE, by: ue1}
  - {expect: BYE, at: peer}
  - {send: BYE, by: peer}
  - {expect: 481, at: peer, for: BYE}
  - {send: 200, by: peer, for: BYE}
  - {expect: 200, at: ue1, for: BYE}
checks:
  - id: no-such-call
    given: {release: a -> peer BYE}
    when: peer -> a BYE after release
    message: a -> peer 481 BYE
    never: a -> ue1 BYE
    rules: [pcscf.released-dialog]
  - id: sequence
    sequence: [mw-call-out, ue1 -> a -> peer BYE, peer -> a BYE, a -> peer 481 BYE]
