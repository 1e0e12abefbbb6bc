id: TD_IMS_0009
summary: The INVITE of a caller who defaults to a SIP URI asserts the tel URI too
parties:
  caller: user_2@a
  callee: user_2@b
steps:
  - {flow: call, from: caller, to: callee}
checks:
  - use: TP_IMS_5097_03
  - {id: sequence, sequence: [call]}
