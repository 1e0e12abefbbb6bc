id: AS_FORWARD_LOOP
summary: Two users who forward to each other do not keep a call circling
parties: {caller: user_1@a, callee: userSS_1@a, other: userSS_2@a}
steps:
  - {http: POST /api/services, node: a.as, json: {impu: $callee.public, forward_always: $other.public}}
  - {http: POST /api/services, node: a.as, json: {impu: $other.public, forward_always: $callee.public}}
  - {send: INVITE, by: caller, to: callee}
  - either: [[{expect: 4xx, at: caller}], [{expect: INVITE, at: callee}]]
checks:
  - id: sequence
    sequence:
      - caller -> a INVITE
      - a -> a.as INVITE with History-Info.count = 6
      - no a.as -> a INVITE with History-Info.count > 6
      - a -> caller 480 INVITE
    rules: [as.forward, as.history-info]
