id: TP_IMST2_MW_TAR_01
summary: A phone's UPDATE for an unknown dialog gets 403
note: The marks are lost. The dialog is an unknown one, and step 2 must not occur.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {send: UPDATE, by: ue1, headers: {Call-ID: no-such-dialog}}
  - {expect: 403, at: ue1, for: UPDATE}
  - {never: UPDATE, at: peer}
checks:
  - id: not-forwarded
    given: {invite: ue1 -> a INVITE}
    when: ue1 -> a subsequent UPDATE without Call-ID = $invite.Call-ID
    never: a.pcscf -> any UPDATE
    rules: [pcscf.known-dialog]
  - id: forbidden
    given: {invite: ue1 -> a INVITE}
    when: ue1 -> a subsequent UPDATE without Call-ID = $invite.Call-ID
    message: a -> ue1 403 UPDATE
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence: [mw-call-out, ue1 -> a UPDATE, no a -> peer UPDATE, a -> ue1 403 UPDATE]
