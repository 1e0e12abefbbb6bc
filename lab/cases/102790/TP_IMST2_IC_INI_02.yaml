id: TP_IMST2_IC_INI_02
summary: The peer's 180 reaches the phone with no token
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
  - {send: 180, by: peer}
  - {expect: 180, at: ue1}
checks:
  - {id: no-token, use: ic-restored, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
      - peer -> a -> ue1 180 INVITE
