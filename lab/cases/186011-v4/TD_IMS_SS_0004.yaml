id: TD_IMS_SS_0004
summary: The caller's identity is presented (OIP) only while user B has the service, with user B roaming
note: A second call with the service off shows that it is the service that presents.
lab: {border: ibcf}
parties:
  ue_a: user_2@a
  ue_b: {user: userSS_1@b, visits: a}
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
  - {use: reaches-roamer, with: {METHOD: INVITE}}
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
      - {use: whole-call, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
