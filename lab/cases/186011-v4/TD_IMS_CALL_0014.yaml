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
      - ue_a -> a CANCEL
      - also a -> ue_a 200 CANCEL
      - a -> a.ibcf -> b.ibcf CANCEL
      - also b.ibcf -> a.ibcf 200 CANCEL
      - b.ibcf -> b -> ue_b CANCEL
      - also ue_b -> b 200 CANCEL
      - ue_b -> b 487 INVITE
      - also b -> ue_b ACK
      - b -> b.ibcf -> a.ibcf 487 INVITE
      - also a.ibcf -> b.ibcf ACK
      - a.ibcf -> a -> ue_a 487 INVITE
      - ue_a -> a ACK
