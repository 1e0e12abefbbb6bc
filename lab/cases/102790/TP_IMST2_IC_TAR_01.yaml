id: TP_IMST2_IC_TAR_01
summary: A re-INVITE gets 100, and leaves under the IBCF's Via with the others hidden
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: reinvite, from: ue1, to: peer}
checks:
  - {id: trying, when: ue1 -> a subsequent INVITE, message: a -> ue1 100 INVITE}
  - {id: ibcf-via, use: ic-ibcf-via, with: {KIND: subsequent INVITE}}
  - {id: hidden-via, use: ic-hidden-via, with: {KIND: subsequent INVITE}}
  - id: sequence
    sequence:
      - mw-call-out
      - {use: mw-invite-out, with: {KIND: subsequent INVITE}}
