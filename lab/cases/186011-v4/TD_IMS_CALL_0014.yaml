id: TD_IMS_CALL_0014
summary: The caller cancels a call before it is answered
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: ring, from: ue_a, to: ue_b}
  - {flow: cancel, from: ue_a, to: ue_b}
checks:
  - use: TP_IMS_5107_03-v3
  - use: TP_IMS_5097_01-v3
  - id: sequence
    sequence:
      - {use: ringing-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: a-to-b, with: {MSG: CANCEL}}
      - {use: b-to-a, with: {MSG: 487 INVITE}}
      - ue_a -> a ACK
