id: TD_IMS_0018
summary: Network B ends an answered call for a callee who has dropped off the access
note: From and To are swapped, as in any request from the called side.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {bearer-loss: callee}
  - {expect: BYE, at: caller}
  - {send: 200, by: caller}
checks:
  - use: TP_IMS_5074_01
  - {id: sequence, sequence: [connect, far-network-bye]}
