id: PCSCF_FOREIGN_BYE
summary: A registered phone that knows a call's Call-ID and tags cannot end it
parties:
  ue1: user_1@a
  ue2: user_2@a
  outsider: user_3@a
steps:
  - {flow: ring, from: ue1, to: ue2}
  - {send: 200, by: ue2, for: INVITE}
  - {expect: 200, at: ue1, for: INVITE, save: {call: Call-ID, from: From, to: To, target: Contact uri}}
  - {send: ACK, by: ue1}
  - {expect: ACK, at: ue2}
  - {send: BYE, by: outsider, to: ue2, uri: $target, headers: {Call-ID: $call, From: $from, To: $to, CSeq: 99 BYE}}
  - {expect: 403, at: outsider}
  - {flow: hang-up, from: ue1, to: ue2}
checks:
  - id: refused
    when: outsider -> a BYE
    message: a -> outsider 403 BYE
    never: a.pcscf -> any BYE with CSeq.number = 99
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence:
      - outsider -> a BYE
      - a -> outsider 403 BYE
      - ue1 -> a -> ue2 BYE
      - ue2 -> a -> ue1 200 BYE
