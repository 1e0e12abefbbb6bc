id: TD_IMS_SS_0003
summary: The caller's identity is presented (OIP) only while user B has the service
note: A second call with the service off shows that it is the service that presents.
lab: {border: ibcf}
parties:
  ue_a: user_2@a
  ue_b: userSS_1@b
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, oip: true}}
  - {flow: call, from: ue_a, to: ue_b}
  - {http: POST /api/services, node: b.as, json: {impu: $ue_b.public, oip: false}}
  - {flow: call, from: ue_a, to: ue_b}
checks:
  - {use: caller-asserted, with: {ALIAS: $ue_a.tel, METHOD: INVITE}}
  - use: TP_IMS_5108_03-v3
  - use: TP_IMS_5115_08-v3
  - id: presented
    message: any -> ue_b initial INVITE
    has: [P-Asserted-Identity = $ue_a.public, P-Asserted-Identity = $ue_a.tel]
    rules: [scscf.request-alias]
  - id: not-presented-without-the-service
    message: any -> ue_b 2nd initial INVITE
    lacks: P-Asserted-Identity
    rules: [as.oip]
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: whole-call, with: {THERE: a-to-b, BACK: b-to-a}}
