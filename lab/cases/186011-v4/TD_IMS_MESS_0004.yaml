id: TD_IMS_MESS_0004
summary: A MESSAGE to a number is routed after an ENUM query
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_5@b
steps:
  - {flow: message, from: ue_a, to: ue_b, dial: $ue_b.tel}
checks:
  - {use: enum-answer, with: {METHOD: MESSAGE}}
  - {use: routed-by-enum, with: {METHOD: MESSAGE}}
  - {use: charged-request, with: {METHOD: MESSAGE}}
  - id: sequence
    sequence:
      - ue_a -> a initial MESSAGE
      - enum-lookup
      - a -> a.ibcf -> b.ibcf -> b -> ue_b MESSAGE
      - {use: b-to-a, with: {MSG: 200 MESSAGE}}
