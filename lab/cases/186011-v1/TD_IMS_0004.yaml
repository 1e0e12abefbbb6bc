id: TD_IMS_0004
summary: Users who default to a tel URI have a derived SIP URI asserted too, in a MESSAGE and its 200
note: Though called by the SIP alias, a callee who prefers no SIP identity answers under the tel URI.
parties:
  caller: user_3@a
  callee: user_3@b
steps:
  - {flow: message, from: caller, to: callee}
checks:
  - use: TP_IMS_5097_09
  - use: TP_IMS_5117_06
  - {id: sequence, sequence: [message]}
