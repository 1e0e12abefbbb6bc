id: UC_06_R
summary: An anonymous call from roaming user B gets 433 from user A's service (ACR)
note: As in the flow of the use case, B calls A.
lab: {border: ibcf}
parties:
  ue_a: userSS_1@a
  ue_b: {user: userSS_1@b, visits: a}
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, oir: permanent}}
  - {http: POST /api/services, node: a.as, json: {impu: $ue_a.public, acr: true}}
  - {send: INVITE, by: ue_b, to: ue_a}
  - {expect: 433, at: ue_b}
  - {never: INVITE, at: ue_a}
checks:
  - id: anonymous-on-the-interconnect
    message: b.ibcf -> a.ibcf initial INVITE
    has: Privacy;id
    rules: [as.oir]
  - id: rejected
    when: a.scscf -> a.as initial INVITE
    message: a.ibcf -> b.ibcf final INVITE
    has: status = 433
    never: any -> ue_a INVITE
    rules: [as.acr]
  - use: TP_IMS_5097_09-v3
  - id: sequence
    sequence:
      - {use: roamer-to-home, with: {MSG: INVITE}}
      - b -> b.as -> b -> b.ibcf -> a.ibcf -> a -> a.as INVITE
      - a.as -> a -> a.ibcf -> b.ibcf -> b 433 INVITE
      - {use: home-to-roamer, with: {MSG: 433 INVITE}}
