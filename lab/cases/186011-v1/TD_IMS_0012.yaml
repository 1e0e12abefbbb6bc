id: TD_IMS_0012
summary: The INVITE of a caller who defaults to a tel URI asserts a derived SIP URI too
parties:
  caller: user_3@a
  callee: user_3@b
steps:
  - {flow: call, from: caller, to: callee, dial: $callee.tel}
checks:
  - use: TP_IMS_5097_04
  - {id: sequence, sequence: [call]}
