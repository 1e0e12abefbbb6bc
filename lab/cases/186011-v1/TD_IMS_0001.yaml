id: TD_IMS_0001
summary: A MESSAGE of 2000 bytes crosses the interconnect over TCP
parties:
  caller: {user: user_1@a, transport: tcp}
  callee: user_1@b
steps:
  - {flow: message, from: caller, to: callee, size: 2000}
checks:
  - use: TP_IMS_4002_01
  - {id: sequence, sequence: [message]}
