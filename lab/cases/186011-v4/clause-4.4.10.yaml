id: clause-4.4.10
summary: A call that is always forwarded crosses the interconnect twice, and is answered back in network A (CFU)
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: userSS_1@b
  ue_c: user_2@a
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, forward_always: $ue_c.public}}
  - {flow: invite, from: ue_a, to: ue_c, dial: ue_b}
  - {expect: 181, at: ue_a, optional: true}
  - {flow: answer, from: ue_a, to: ue_c}
  - {voice: [ue_a, ue_c]}
  - {flow: hang-up, from: ue_a, to: ue_c}
  - {never: INVITE, at: ue_b}
checks:
  - use: TP_IMS_5108_03-v3
  - id: notice-reaches-the-caller
    note: The AS need not tell the caller, but a 181 that it sends must arrive.
    when: a.ibcf -> b.ibcf initial INVITE
    either:
      - {message: b.ibcf -> a.ibcf 181 INVITE, then: a -> ue_a 181 INVITE}
      - {never: b.as -> b 181 INVITE}
  - id: forwarded
    when: a.ibcf -> b.ibcf initial INVITE
    message: b.ibcf -> a.ibcf initial INVITE
    has:
      - Request-URI contains $ue_c.public
      - Request-URI;cause = 302
      - History-Info contains $ue_b.public
      - P-Charging-Vector;orig-ioi = $b.ioi
    never: b -> ue_b INVITE
    rules: [as.forward, as.history-info, scscf.retarget]
  - id: sequence
    sequence:
      - ue_a -> a -> a.ibcf -> b.ibcf -> b -> b.as -> b -> b.ibcf -> a.ibcf -> a -> ue_c INVITE
      - ue_c -> a -> a.ibcf -> b.ibcf -> b -> b.ibcf -> a.ibcf -> a -> ue_a 200 INVITE
      - ue_a -> a -> b -> a -> ue_c ACK
      - ue_a -> a -> b -> a -> ue_c BYE
      - ue_c -> a -> b -> a -> ue_a 200 BYE
