id: TD_IMS_0024
summary: Hold and resume by UPDATE pass both CSCFs, with a charging vector and no access information
note: The flow is that of UC_07, though UC_06 is cited.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {flow: update, from: caller, to: callee, direction: inactive}
  - {no-voice: [caller, callee]}
  - {flow: update, from: caller, to: callee, direction: sendrecv}
  - {voice: [caller, callee]}
  - {flow: hang-up, from: caller, to: callee}
checks:
  - use: TP_IMS_5048_02
  - use: TP_IMS_5058_02
  - use: TP_IMS_5106_02
  - {id: sequence, sequence: [connect, update, update, hang-up]}
