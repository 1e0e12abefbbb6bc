id: TP_IMST2_IC_INI_04
summary: The IBCF forbids a network that it does not trust to ask for originating service
lab:
  border: ibcf
  a: {peers.ims-b.trusted: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, headers: {Route: '<sip:${a.ibcf};lr;orig>'}}
  - {expect: 403, at: peer}
checks:
  - id: forbidden
    when: peer -> a INVITE with Route.1;orig
    message: a -> peer final INVITE
    has: status = 403
  - id: stopped-at-ibcf
    note: Beyond the table, which cannot show that it is the IBCF that refuses
    when: peer -> a INVITE with Route.1;orig
    never: a.ibcf -> a INVITE
    rules: [ibcf.orig-untrusted]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 403 INVITE
