id: TD_IMS_0005
summary: ENUM turns the number that a MESSAGE is sent to into a SIP URI of the other network
note: user_5 has a number in ENUM only, which maps to the public identity.
parties:
  caller: user_1@a
  callee: user_5@b
steps:
  - {flow: message, from: caller, to: callee, dial: $callee.tel}
checks:
  - use: TP_IMS_5097_10
  - {id: sequence, sequence: [message-by-enum]}
