id: AS_OUTGOING_BARRING
summary: A user who may not call +44 numbers gets 603 for one, and can call others
parties: {caller: userSS_1@a, callee: user_2@b}
steps:
  - {http: POST /api/services, node: a.as, json: {impu: $caller.public, bar_outgoing: ["+44"]}}
  - {flow: call, from: caller, to: callee}
  - {send: INVITE, by: caller, to: $callee.tel}
  - either: [[{expect: 603, at: caller}], [{expect: INVITE, at: callee}]]
checks:
  - id: refused
    when: caller -> a INVITE with Request-URI.scheme = tel
    message: a -> caller 603 INVITE
    never: a -> b INVITE
    rules: [as.outgoing-barring]
  - {id: sequence, sequence: [call, caller -> a -> a.as INVITE, a.as -> a -> caller 603 INVITE]}
