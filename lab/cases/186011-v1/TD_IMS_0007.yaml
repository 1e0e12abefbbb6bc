id: TD_IMS_0007
summary: A 180 crosses with the callee's identity and both IOIs, and no charging function addresses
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
  - use: TP_IMS_5055_01
  - use: TP_IMS_5115_01
  - use: TP_IMS_5131_01
  - {id: sequence, sequence: [call]}
