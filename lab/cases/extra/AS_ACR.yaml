id: AS_ACR
summary: A user with ACR takes an identified call, and an anonymous one gets 433
parties: {caller: user_1@a, callee: userSS_1@b}
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $callee.public, acr: true}}
  - {flow: call, from: caller, to: callee}
  - {send: INVITE, by: caller, to: callee, headers: {Privacy: id}}
  - either: [[{expect: 433, at: caller}], [{expect: INVITE, at: callee}]]
checks:
  - id: refused
    when: caller -> a INVITE with Privacy = id
    message: a -> caller 433 INVITE
    never: b -> callee INVITE
    rules: [as.acr]
  - {id: sequence, sequence: [call, {use: rejected, with: {STATUS: 433}}]}
