id: AS_OIR
summary: A user with permanent OIR stays anonymous for the whole call, whatever the phone asks
parties: {caller: userSS_1@a, callee: user_1@b}
steps:
  - {http: POST /api/services, node: a.as, json: {impu: $caller.public, oir: permanent}}
  - {flow: call, from: caller, to: callee, headers: {Privacy: none}}
checks:
  - id: anonymous
    message: b -> callee every INVITE|PRACK|ACK|BYE
    has: From.host = anonymous.invalid
    lacks: P-Asserted-Identity
    rules: [as.oir]
  - id: asserted-between-networks
    message: a -> b initial INVITE
    has: [Privacy = id, P-Asserted-Identity = $caller.public]
    rules: [as.oir]
  - {id: sequence, sequence: [call]}
