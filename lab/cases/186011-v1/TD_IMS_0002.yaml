id: TD_IMS_0002
summary: Who sent and who answered a MESSAGE, and whom to charge, shows on the interconnect; the access network does not
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - flow: message
    from: caller
    to: callee
    headers: {P-Preferred-Identity: <$caller.public>}
    answer-headers: {P-Preferred-Identity: <$callee.public>}
checks:
  - use: TP_IMS_5061_02
  - use: TP_IMS_5097_06
  - use: TP_IMS_5097_07
  - use: TP_IMS_5117_02
  - use: TP_IMS_5118_01
  - {id: sequence, sequence: [message]}
