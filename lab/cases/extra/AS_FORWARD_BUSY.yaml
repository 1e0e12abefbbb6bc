id: AS_FORWARD_BUSY
summary: A call to a busy user is forwarded, then forwarded again unconditionally, with its whole history
parties: {caller: user_1@a, callee: userSS_1@b, away: userSS_2@b, target: user_2@a}
steps:
  - {http: POST /api/services, node: b.as, json: {impu: $callee.public, forward_busy: $away.public}}
  - {http: POST /api/services, node: b.as, json: {impu: $away.public, forward_always: $target.tel}}
  - {flow: invite, from: caller, to: callee}
  - {send: 486, by: callee}
  - {expect: INVITE, at: target}
  - {flow: answer, from: caller, to: target}
  - {voice: [caller, target]}
  - {flow: hang-up, from: target, to: caller}
checks:
  - id: forwarded
    when: callee -> b 486 INVITE
    message: a -> target INVITE
    never: [a -> caller 486 INVITE, b -> away INVITE]
    rules: [as.forward]
  - id: caller-told
    when: callee -> b 486 INVITE
    sequence: [a -> caller 181 INVITE, a -> caller 181 INVITE]
    rules: [as.forward-notice]
  - id: history
    message: a -> target INVITE
    has:
      - History-Info.count = 3
      - History-Info.1 contains $callee.public
      - History-Info.2 contains $away.public
      - History-Info.2;cause = 486
      - History-Info.3;cause = 302
      - History-Info.3;index = 1.1.1
    rules: [as.history-info]
  - id: sequence
    sequence:
      - invite
      - callee -> b 486 INVITE
      - b -> a -> target INVITE
      - target -> a -> b -> a -> caller 200 INVITE
      - target -> a -> b -> a -> caller BYE
