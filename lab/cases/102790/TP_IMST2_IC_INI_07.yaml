id: TP_IMST2_IC_INI_07
summary: The phone's 180 leaves with the inner nodes hidden behind the IBCF
note: A response cannot gain a Via (RFC 3261 16.7), so the IBCF and the token are looked for in Record-Route
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 180, by: ue1}
  - {expect: 180, at: peer}
checks:
  - {id: via, use: ic-via-returned, with: {KIND: 180 INVITE}}
  - {id: ibcf-record-route, use: ic-ibcf-record-route, with: {KIND: 180 INVITE}}
  - {id: hidden-record-route, use: ic-hidden-record-route, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence:
      - peer -> a -> ue1 INVITE
      - ue1 -> a -> peer 180 INVITE
