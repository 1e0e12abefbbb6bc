id: TP_IMST2_IC_SUB_04
summary: The peer's BYE reaches the phone with no token
note: An IBCF can open only its own tokens, so the peer sends one that it has been given
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: obtain-token, from: ue1, to: peer}
  - {flow: connect, from: ue1, to: peer}
  - {send: BYE, by: peer, edit: {Via: ['$$', ', $token']}}
  - {expect: BYE, at: ue1}
checks:
  - {id: no-token, use: ic-via-restored, with: {KIND: BYE}}
  - id: sequence
    sequence:
      - mw-call-out
      - peer -> a -> ue1 BYE
