id: TD_IMS_0008
summary: A 200 crosses with the callee's identity and both IOIs, and its ACK with no access information
note: The first criterion delivers the 200 to the phone that sent it; the caller is meant.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - flow: call
    from: caller
    to: callee
    headers: {P-Preferred-Identity: <$caller.public>}
    answer-headers: {P-Preferred-Identity: <$callee.public>}
checks:
  - use: TP_IMS_5055_02
  - use: TP_IMS_5115_02
  - use: TP_IMS_5131_02
  - use: TP_IMS_5107_03
  - {id: sequence, sequence: [call]}
