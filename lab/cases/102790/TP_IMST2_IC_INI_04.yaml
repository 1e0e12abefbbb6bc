id: TP_IMST2_IC_INI_04
summary: An untrusted peer's INVITE with orig in its top Route gets 403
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
    never: a.ibcf -> a INVITE
    rules: [ibcf.orig-untrusted]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 403 INVITE
