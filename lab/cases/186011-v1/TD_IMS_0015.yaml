id: TD_IMS_0015
summary: ENUM turns a dialled number into a SIP URI of the other network
note: user_5 has a number in ENUM only, which maps to the public identity.
parties:
  caller: user_1@a
  callee: user_5@b
steps:
  - {flow: call, from: caller, to: callee, dial: $callee.tel}
checks:
  - use: TP_IMS_5097_05
  - {id: sequence, sequence: [invite-by-enum, ringing, prack, answer, hang-up]}
