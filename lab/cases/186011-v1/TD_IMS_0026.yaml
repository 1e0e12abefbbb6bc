id: TD_IMS_0026
summary: A BYE and its 200 cross with no access information
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: call, from: caller, to: callee}
checks:
  - use: TP_IMS_5107_02
  - {use: TP_IMS_5121_02, with: {METHOD: BYE}}
  - {id: sequence, sequence: [call]}
