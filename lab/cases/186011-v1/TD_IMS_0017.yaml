id: TD_IMS_0017
summary: Network A ends an answered call for a caller who has dropped off the access
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {bearer-loss: caller}
  - {expect: BYE, at: callee}
  - {send: 200, by: callee}
checks:
  - use: TP_IMS_5073_01
  - {id: sequence, sequence: [connect, network-bye]}
