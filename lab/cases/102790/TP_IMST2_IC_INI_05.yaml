id: TP_IMST2_IC_INI_05
summary: The IBCF sends 100 for an incoming call, and opens the tokens in it before delivery
note: An IBCF can open only its own tokens, so the peer sends one that it has been given
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: obtain-token, from: ue1, to: peer}
  - {send: INVITE, by: peer, to: ue1, edit: {Via: ['$$', ', $token']}}
  - {expect: INVITE, at: ue1}
checks:
  - {id: trying, when: peer -> a INVITE, message: a -> peer 100 INVITE}
  - {id: no-token, use: ic-via-restored, with: {KIND: INVITE}}
  - id: sequence
    sequence:
      - peer -> a INVITE
      - also a -> peer 100 INVITE
      - a -> ue1 INVITE
