id: TP_IMST2_IC_SUB_02
summary: The peer's 200 to a BYE reaches the phone with no token
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: hang-up, from: ue1, to: peer}
checks:
  - {id: no-token, use: ic-restored, with: {KIND: 200 BYE}}
  - id: sequence
    sequence:
      - mw-call-out
      - ue1 -> a -> peer BYE
      - peer -> a -> ue1 200 BYE
