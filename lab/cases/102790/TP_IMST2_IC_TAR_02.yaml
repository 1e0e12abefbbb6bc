id: TP_IMST2_IC_TAR_02
summary: The IBCF sends 100 for an incoming re-INVITE, and opens the tokens in it before delivery
note: An IBCF can open only its own tokens, so the peer sends one that it has been given
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: obtain-token, from: ue1, to: peer}
  - {flow: connect, from: ue1, to: peer}
  - {send: INVITE, by: peer, edit: {Via: ['$$', ', $token']}}
  - {expect: INVITE, at: ue1}
checks:
  - {id: trying, when: peer -> a subsequent INVITE, message: a -> peer 100 INVITE}
  - {id: no-token, use: ic-via-restored, with: {KIND: subsequent INVITE}}
  - id: sequence
    sequence:
      - mw-call-out
      - {use: mw-invite-in, with: {KIND: subsequent INVITE}}
