id: TD_IMS_CALL_0001
summary: A dialled number is resolved by ENUM, and both ends are asserted by SIP and tel URI
lab: {border: ibcf}
parties:
  ue_a: user_2@a
  ue_b: user_2@b
steps:
  - {flow: call, from: ue_a, to: ue_b, dial: $ue_b.tel}
checks:
  - {use: enum-answer, with: {METHOD: INVITE}}
  - {use: routed-by-enum, with: {METHOD: INVITE}}
  - use: TP_IMS_5097_01-v3
  - {use: caller-asserted, with: {ALIAS: $ue_a.tel, METHOD: INVITE}}
  - {use: callee-asserted, with: {ALIAS: $ue_b.tel, METHOD: INVITE}}
  - use: TP_IMS_5115_02-v3
  - use: only-between-ibcfs
    rules: [scscf.border]
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: a-to-b, BACK: b-to-a}}
