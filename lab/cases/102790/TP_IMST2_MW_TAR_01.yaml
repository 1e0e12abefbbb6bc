id: TP_IMST2_MW_TAR_01
summary: A phone's UPDATE for an unknown dialog gets 403
note: Step 2 has lost its mark, and must not occur.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: UPDATE, by: ue1, to: peer, headers: {To: "<$peer.public>;tag=no-such-dialog"}}
  - {expect: 403, at: ue1, for: UPDATE}
  - {never: UPDATE, at: peer}
checks:
  - id: not-forwarded
    when: ue1 -> a subsequent UPDATE
    never: a.pcscf -> any UPDATE
    rules: [pcscf.known-dialog]
  - id: forbidden
    when: ue1 -> a subsequent UPDATE
    message: a -> ue1 403 UPDATE
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence: [ue1 -> a subsequent UPDATE, no a -> peer UPDATE, a -> ue1 403 UPDATE]
