id: UC_09_I
summary: User B's identity is withheld (OIR) from user A, who has OIP
lab: {border: ibcf}
parties:
  ue_a: userSS_1@a
  ue_b: userSS_1@b
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, oir: permanent}}
  - {http: POST /api/services, node: a.as, json: {impu: $ue_a.public, oip: true}}
  - {flow: call, from: ue_b, to: ue_a}
checks:
  - use: restricted-on-the-interconnect
  - id: withheld
    message: a -> ue_a initial INVITE
    lacks: [P-Asserted-Identity, From.uri = $ue_b.public]
    rules: [as.oir]
  - {use: TP_IMS_5097_01-v3, with: {a: b, b: a, ue_a: ue_b}}
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: b-to-a, BACK: a-to-b}}
