id: TD_IMS_0027
summary: Hold and resume by re-INVITE pass both CSCFs, with a charging vector and no access information
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {flow: reinvite, from: caller, to: callee, direction: inactive}
  - {no-voice: [caller, callee]}
  - {flow: reinvite, from: caller, to: callee, direction: sendrecv}
  - {voice: [caller, callee]}
  - {flow: hang-up, from: caller, to: callee}
checks:
  - use: TP_IMS_5048_01
  - {use: TP_IMS_5058_02, with: {UPDATE: subsequent INVITE}}
  - use: TP_IMS_5106_01
  - {id: sequence, sequence: [connect, reinvite, reinvite, hang-up]}
