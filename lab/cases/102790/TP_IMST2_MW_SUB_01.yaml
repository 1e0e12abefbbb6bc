id: TP_IMST2_MW_SUB_01
summary: A phone's BYE for an unknown dialog gets 403
note: The marks are lost. The dialog is an unknown one, and step 2 must not occur.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {send: BYE, by: ue1, headers: {Call-ID: no-such-dialog}}
  - {expect: 403, at: ue1, for: BYE}
  - {never: BYE, at: peer}
checks:
  - id: not-forwarded
    given: {invite: ue1 -> a INVITE}
    when: ue1 -> a subsequent BYE without Call-ID = $invite.Call-ID
    never: a.pcscf -> any BYE
    rules: [pcscf.known-dialog]
  - id: forbidden
    given: {invite: ue1 -> a INVITE}
    when: ue1 -> a subsequent BYE without Call-ID = $invite.Call-ID
    message: a -> ue1 403 BYE
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence: [mw-call-out, ue1 -> a BYE, no a -> peer BYE, a -> ue1 403 BYE]
