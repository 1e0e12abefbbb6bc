id: TD_IMS_0011
summary: The 200 of a callee who defaults to a SIP URI asserts the tel URI too
parties:
  caller: user_2@a
  callee: user_2@b
steps:
  - {flow: call, from: caller, to: callee}
checks:
  - use: TP_IMS_5115_04
  - {id: sequence, sequence: [call]}
