id: TP_IMST2_IC_INI_03
summary: The peer's 200 reaches the phone with no token
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
  - {send: 200, by: peer}
  - {expect: 200, at: ue1}
checks:
  - {id: no-token, use: ic-restored, with: {KIND: 200 INVITE}}
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
      - peer -> a -> ue1 200 INVITE
