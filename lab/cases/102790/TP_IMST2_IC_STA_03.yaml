id: TP_IMST2_IC_STA_03
summary: The IBCF opens the tokens in an incoming MESSAGE before delivery
note: An IBCF can open only its own tokens, so the peer sends one that it has been given
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: obtain-token, from: ue1, to: peer}
  - {send: MESSAGE, by: peer, to: ue1, edit: {Via: ['$$', ', $token']}}
  - {expect: MESSAGE, at: ue1}
checks:
  - {id: no-token, use: ic-via-restored, with: {KIND: MESSAGE}}
  - id: sequence
    sequence:
      - peer -> a -> ue1 MESSAGE
