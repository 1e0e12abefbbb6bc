id: TP_IMST2_IC_SUB_01
summary: A BYE leaves under the IBCF's Via, with the others hidden
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: hang-up, from: ue1, to: peer}
checks:
  - {id: ibcf-via, use: ic-ibcf-via, with: {KIND: BYE}}
  - {id: hidden-via, use: ic-hidden-via, with: {KIND: BYE}}
  - id: sequence
    sequence:
      - mw-call-out
      - ue1 -> a -> peer BYE
