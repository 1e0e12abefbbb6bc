id: AS_OIP
summary: A callee without OIP is not shown the caller, and one with override is shown a caller who asks for privacy
parties: {caller: user_1@a, callee: userSS_1@b, officer: userSS_2@b}
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $callee.public, oip: false}}
  - {http: POST /api/services, node: b.as, json: {impu: $officer.public, oip: override}}
  - {flow: call, from: caller, to: callee}
  - {flow: call, from: caller, to: officer, headers: {Privacy: id}}
checks:
  - id: not-presented
    message: b -> callee initial INVITE
    has: From.host = anonymous.invalid
    lacks: P-Asserted-Identity
    rules: [as.oip]
  - id: overridden
    message: b -> officer initial INVITE
    has: P-Asserted-Identity = $caller.public
    rules: [as.oip]
  - {id: sequence, sequence: [call, {use: call, with: {callee: officer}}]}
