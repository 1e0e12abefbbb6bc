id: TP_IMST2_IC_STA_01
summary: A MESSAGE leaves under the IBCF's Via, with the others hidden and no charging header
lab:
  border: hiding
  a: {peers.ims-b.charging_vector: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - {id: ibcf-via, use: ic-ibcf-via, with: {KIND: MESSAGE}}
  - {id: hidden-via, use: ic-hidden-via, with: {KIND: MESSAGE}}
  - {id: no-vector, use: ic-no-vector, with: {KIND: MESSAGE}}
  - {id: no-addresses, use: ic-no-addresses, with: {KIND: MESSAGE}}
  - id: sequence
    sequence:
      - ue1 -> a -> peer MESSAGE
