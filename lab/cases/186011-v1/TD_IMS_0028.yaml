id: TD_IMS_0028
summary: A CANCEL and its 200 cross with no access information, and 487 follows
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: ring, from: caller, to: callee}
  - {flow: cancel, from: caller, to: callee}
checks:
  - use: TP_IMS_5107_04
  - {use: TP_IMS_5121_02-cancel, id: TP_IMS_5121_02}
  - {id: sequence, sequence: [invite, ringing, prack, cancel]}
