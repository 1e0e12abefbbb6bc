id: TP_IMST2_MW_SUB_04
summary: The other network's BYE for an unknown dialog gets 403
note: The marks are lost. The dialog is an unknown one, and step 2 must not occur.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: BYE, by: peer, headers: {Call-ID: no-such-dialog}}
  - {expect: 403, at: peer, for: BYE}
  - {never: BYE, at: ue1}
checks:
  - id: not-forwarded
    given: {invite: peer -> a INVITE}
    when: peer -> a subsequent BYE without Call-ID = $invite.Call-ID
    never: a -> ue1 BYE
  - id: forbidden
    given: {invite: peer -> a INVITE}
    when: peer -> a subsequent BYE without Call-ID = $invite.Call-ID
    message: a -> peer 403 BYE
  - id: sequence
    sequence: [mw-call-in, peer -> a BYE, no a -> ue1 BYE, a -> peer 403 BYE]
