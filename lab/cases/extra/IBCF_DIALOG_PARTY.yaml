id: IBCF_DIALOG_PARTY
summary: An untrusted peer cannot use one dialog's route for another Call-ID
lab:
  border: ibcf
  a: {peers.ims-b.trusted: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: BYE, by: peer, headers: {Call-ID: another}}
  - {expect: 403, at: peer}
checks:
  - id: refused
    when: peer -> a BYE with Call-ID = another
    message: a -> peer 403 BYE
    never: a.ibcf -> a BYE
    rules: [ibcf.dialog-party]
  - id: sequence
    sequence:
      - mw-call-in
      - peer -> a BYE
      - a -> peer 403 BYE
