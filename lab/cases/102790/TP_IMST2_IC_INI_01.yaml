id: TP_IMST2_IC_INI_01
summary: An INVITE leaves under the IBCF's Via, with the others hidden and no charging header
lab:
  border: hiding
  a: {peers.ims-b.charging_vector: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
checks:
  - {id: ibcf-via, use: ic-ibcf-via, with: {KIND: INVITE}}
  - {id: hidden-via, use: ic-hidden-via, with: {KIND: INVITE}}
  - {id: no-vector, use: ic-no-vector, with: {KIND: INVITE}}
  - {id: no-addresses, use: ic-no-addresses, with: {KIND: INVITE}}
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
