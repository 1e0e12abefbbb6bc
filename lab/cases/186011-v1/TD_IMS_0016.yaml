id: TD_IMS_0016
summary: When the caller's bearer is lost while it rings, its P-CSCF cancels the call
note: The status 437 of the use case is read as 487.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: ring, from: caller, to: callee}
  - {bearer-loss: caller}
  - {expect: CANCEL, at: callee}
  - {send: 200, by: callee}
  - {send: 487, by: callee, for: INVITE}
  - {expect: ACK, at: callee}
checks:
  - use: TP_IMS_5072_01
  - {id: sequence, sequence: [invite, ringing, prack, network-cancel]}
