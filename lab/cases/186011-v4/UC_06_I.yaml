id: UC_06_I
summary: An anonymous call gets 433 from user B's service (ACR)
lab: {border: ibcf}
parties:
  ue_a: userSS_1@a
  ue_b: userSS_1@b
steps:
  - {http: POST /api/services, node: a.as, json: {impu: $ue_a.public, oir: permanent}}
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, acr: true}}
  - {send: INVITE, by: ue_a, to: ue_b}
  - {expect: 433, at: ue_a}
  - {never: INVITE, at: ue_b}
checks:
  - id: anonymous-on-the-interconnect
    message: a.ibcf -> b.ibcf initial INVITE
    has: Privacy;id
    rules: [as.oir]
  - id: rejected
    when: b.scscf -> b.as initial INVITE
    message: b.ibcf -> a.ibcf final INVITE
    has: status = 433
    never: any -> ue_b INVITE
    rules: [as.acr]
  - use: TP_IMS_5108_03-v3
  - id: sequence
    sequence:
      - ue_a -> a -> a.as -> a -> a.ibcf -> b.ibcf -> b -> b.as INVITE
      - b.as -> b -> b.ibcf -> a.ibcf -> a -> ue_a 433 INVITE
