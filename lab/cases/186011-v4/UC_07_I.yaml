id: UC_07_I
summary: A call to a destination on user B's barring list gets 603 and stays in network B (OCB)
note: A barred call leaves nothing to judge on the interconnect, so a second one follows with the barring lifted.
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: userSS_1@b
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, bar_outgoing: [$ue_a.public]}}
  - {send: INVITE, by: ue_b, to: ue_a}
  - {expect: 603, at: ue_b}
  - {never: INVITE, at: ue_a}
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, bar_outgoing: []}}
  - {flow: call, from: ue_b, to: ue_a}
checks:
  - id: barred
    when: b.scscf -> b.as initial INVITE
    message: b.as -> b.scscf final INVITE
    has: status = 603
    rules: [as.outgoing-barring]
  - id: nothing-crosses-to-the-callee
    when: ue_b -> any initial INVITE
    never: b -> a INVITE
    rules: [as.outgoing-barring, scscf.filter-criteria]
  - use: TP_IMS_5097_01-v3
    with: {a: b, b: a}
    when: ue_b -> b 2nd initial INVITE
  - id: sequence
    sequence:
      - ue_b -> b -> b.as INVITE
      - b.as -> b -> ue_b 603 INVITE
      - {use: whole-call, with: {THERE: b-to-a, BACK: a-to-b}}
