id: TD_IMS_0003
summary: Users who default to a SIP URI have their tel URI asserted too, in a MESSAGE and its 200
parties:
  caller: user_2@a
  callee: user_2@b
steps:
  - {flow: message, from: caller, to: callee}
checks:
  - use: TP_IMS_5097_08
  - use: TP_IMS_5117_04
  - {id: sequence, sequence: [message]}
