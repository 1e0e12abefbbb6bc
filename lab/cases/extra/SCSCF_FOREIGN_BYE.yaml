id: SCSCF_FOREIGN_BYE
summary: Somebody who knows a call's Call-ID, tags and route cannot end it at the S-CSCF
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
  outsider: {user: user_2@a, register: false, next-hop: $a.scscf}
steps:
  - {send: INVITE, by: ue1, to: peer}
  - {expect: INVITE, at: peer, save: {route: Record-Route}}
  - {send: 200, by: peer}
  - {expect: 200, at: ue1, for: INVITE, save: {call: Call-ID, from: From, to: To, target: Contact uri}}
  - {send: ACK, by: ue1}
  - {expect: ACK, at: peer}
  - send: BYE
    by: outsider
    to: peer
    uri: $target
    headers: {Route: $route, Call-ID: $call, From: $from, To: $to, CSeq: 99 BYE}
  - {expect: 403, at: outsider}
  - {flow: hang-up, from: ue1, to: peer}
checks:
  - id: refused
    when: outsider -> a.scscf BYE
    message: a.scscf -> outsider 403 BYE
    never: a.scscf -> peer BYE with CSeq.number = 99
    rules: [scscf.dialog-party]
  - id: sequence
    sequence:
      - outsider -> a.scscf BYE
      - a.scscf -> outsider 403 BYE
      - ue1 -> a -> peer BYE
      - peer -> a -> ue1 200 BYE
