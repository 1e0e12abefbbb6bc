id: TD_IMS_0022
summary: When the HSS de-registers the caller in a call, the S-CSCF sends BYE both ways
note: The CSeq need only exceed the last one in that direction. A MESSAGE that gets 480 shows the de-registration.
parties:
  caller: user_1@a
  callee: user_1@b
steps:
  - {flow: connect, from: caller, to: callee}
  - {voice: [caller, callee]}
  - {deregister: caller}
  - {expect: BYE, at: callee}
  - {send: 200, by: callee}
  - {expect: BYE, at: caller}
  - {send: 200, by: caller}
  - {send: MESSAGE, by: callee, to: caller}
  - {expect: 480, at: callee}
checks:
  - use: TP_IMS_5139_01
  - id: sequence
    sequence:
      - connect
      - network-bye-both
      - a -> b -> callee 480 MESSAGE
