id: TD_IMS_ENUM_0001
summary: An ENUM query for a number yields a NAPTR record with the user's SIP URI
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_5@b
steps:
  - {flow: call, from: ue_a, to: ue_b, dial: $ue_b.tel}
checks:
  - {use: enum-answer, with: {METHOD: INVITE}}
  - {use: routed-by-enum, with: {METHOD: INVITE}}
  - id: sequence
    sequence:
      - ue_a -> a initial INVITE
      - enum-lookup
      - a -> a.ibcf -> b.ibcf -> b -> ue_b INVITE
      - {use: b-to-a, with: {MSG: 200 INVITE}}
      - {use: a-to-b, with: {MSG: ACK}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
