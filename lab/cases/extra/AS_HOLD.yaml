id: AS_HOLD
summary: The answer to a user's hold has its bandwidth lowered, and the answer to the resume has not
parties: {caller: userSS_1@a, callee: user_1@b}
steps:
  - {http: POST /api/services, node: a.as, json: {impu: $caller.public, hold: true}}
  - {flow: connect, from: caller, to: callee}
  - {flow: reinvite, from: caller, to: callee, direction: sendonly}
  - {flow: reinvite, from: caller, to: callee, direction: sendrecv}
  - {voice: [caller, callee]}
  - {flow: hang-up, from: caller, to: callee}
checks:
  - id: held
    when: caller -> a subsequent INVITE with sdp.a = sendonly
    message: a -> caller 200 INVITE
    has: ["sdp.b = AS:0", "sdp.b = RR:800", "sdp.b = RS:800"]
    rules: [as.hold, as.record-route]
  - id: resumed
    when: caller -> a subsequent INVITE with sdp.a = sendrecv
    message: a -> caller 200 INVITE
    lacks: "sdp.b = AS:0"
  - {id: sequence, sequence: [connect, reinvite, reinvite, hang-up]}
