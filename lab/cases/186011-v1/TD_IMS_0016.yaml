id: TD_IMS_0016
summary: A ringing callee gets CANCEL from the network once the caller has dropped off the access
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
  - {wait: quiet}
checks:
  - use: TP_IMS_5072_01
  - id: sequence
    sequence:
      - invite
      - ringing
      - prack
      - network-cancel
      - callee -> b 487 INVITE
      - also b -> callee ACK
      - b -> a 487 INVITE
      - a -> b ACK
