id: TP_IMST2_IC_INI_08
summary: The phone's 200 leaves with the inner nodes hidden behind the IBCF
note: A response cannot gain a Via (RFC 3261 16.7), so the IBCF and the token are looked for in Record-Route
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 200, by: ue1}
  - {expect: 200, at: peer}
checks:
  - {id: via, use: ic-via-returned, with: {KIND: 200 INVITE}}
  - {id: ibcf-record-route, use: ic-ibcf-record-route, with: {KIND: 200 INVITE}}
  - {id: hidden-record-route, use: ic-hidden-record-route, with: {KIND: 200 INVITE}}
  - id: sequence
    sequence:
      - peer -> a -> ue1 INVITE
      - ue1 -> a -> peer 200 INVITE
