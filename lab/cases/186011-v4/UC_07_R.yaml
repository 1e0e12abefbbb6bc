id: UC_07_R
summary: User B's AS bars an outgoing call (OCB), with user B roaming
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: {user: userSS_1@b, visits: a}
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, bar_outgoing: [$ue_a.public]}}
  - {send: INVITE, by: ue_b, to: ue_a, headers: {P-Preferred-Identity: <$ue_b.public>}}
  - {expect: 603, at: ue_b}
  - {never: INVITE, at: ue_a}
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
  - use: TP_IMS_5046_01-v3
  - use: TP_IMS_5097_09-v3
  - id: sequence
    sequence:
      - {use: roamer-to-home, with: {MSG: INVITE}}
      - b.scscf -> b.as INVITE
      - b.as -> b.scscf 603 INVITE
      - {use: home-to-roamer, with: {MSG: 603 INVITE}}
