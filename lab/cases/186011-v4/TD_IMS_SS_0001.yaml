id: TD_IMS_SS_0001
summary: User B holds and resumes a call, with an AS in the path
note: User A learns of hold and resume from the offers that the AS relays; no announcement is played.
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: userSS_1@b
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, hold: true}}
  - {flow: connect, from: ue_a, to: ue_b}
  - {voice: [ue_a, ue_b]}
  - {flow: hold-and-resume, from: ue_b, to: ue_a}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - use: TP_IMS_5108_03-v3
  - use: TP_IMS_5115_08-v3
  - id: server-sees-the-hold
    when: ue_b -> any every subsequent INVITE
    message: b.scscf -> b.as subsequent INVITE
    has:
      - P-Access-Network-Info
      - P-Charging-Vector;access-network-charging-info
      - body = $when.body
    rules: [as.record-route, pcscf.access-charging-info]
  - id: held-user-is-told
    when: b.as -> b.scscf every subsequent INVITE
    message: a -> ue_a subsequent INVITE
    has: body = $when.body
    rules: [as.record-route]
  - {use: offer-crosses-back, with: {METHOD: INVITE}}
  - id: sequence
    sequence:
      - {use: answered-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-invite, with: {THERE: b-to-a, BACK: a-to-b}}
      - {use: offer-by-invite, with: {THERE: b-to-a, BACK: a-to-b}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
