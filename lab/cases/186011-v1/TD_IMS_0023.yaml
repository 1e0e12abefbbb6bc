id: TD_IMS_0023
summary: When the HSS de-registers the callee in a call, the S-CSCF sends BYE both ways
note: The CSeq need only exceed the last one in that direction. A MESSAGE that gets 480 shows the de-registration.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {deregister: callee}
  - {expect: BYE, at: caller}
  - {send: 200, by: caller}
  - {expect: BYE, at: callee}
  - {send: 200, by: callee}
  - {send: MESSAGE, by: caller, to: callee}
  - {expect: 480, at: caller}
checks:
  - use: TP_IMS_5139_02
  - id: sequence
    sequence:
      - connect
      - far-network-bye-both
      - b -> a -> caller 480 MESSAGE
