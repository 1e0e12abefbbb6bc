id: TC_15_8
summary: A calling phone follows forwarding on no reply into a second early dialog
note: >-
  This judges the caller, which can be a real phone (--external caller). The core, its AS and two scripted phones
  are the system simulator. Annexes A and C.21 were not at hand, so the checks are the steps of the printed table
  with what RFC 3261 and RFC 3262 ask of them. The answers are G.711, not AMR. The caller registers with no security
  agreement, and the History-Info is the AS's own.
parties:
  caller: user_1@a
  callee: userSS_1@b
  target: userSS_2@b
steps:
  - http: POST /api/services
    node: b.as
    json: {impu: $callee.public, forward_no_reply: $target.public, no_reply_ms: 2000}
  - send: INVITE
    by: caller
    to: callee
    headers: {Supported: "100rel, precondition"}
    sdp:
      - a=curr:qos local none
      - a=curr:qos remote none
      - a=des:qos mandatory local sendrecv
      - a=des:qos optional remote sendrecv
  - {expect: INVITE, at: callee}
  - {flow: early-dialog, from: caller, to: callee}
  - {expect: CANCEL, at: callee}
  - {send: 200, by: callee}
  - {send: 487, by: callee, for: INVITE}
  - {expect: 181, at: caller}
  - {expect: INVITE, at: target}
  - {flow: early-dialog, from: caller, to: target}
  - {flow: answer, from: caller, to: target}
  - {flow: hang-up, from: caller, to: target}
checks:
  - id: step-1-invite
    message: caller -> a initial INVITE
    has: [Supported = 100rel, Supported = precondition, sdp.m ~ ^audio, sdp;des contains qos]
  - id: step-10-forwarded
    when: a -> caller 180 INVITE
    message: a -> caller 181 INVITE
    rules: [as.forward, as.forward-notice]
  - id: step-11-second-dialog
    given: {first: a -> caller 183 INVITE}
    message: a -> caller 2nd 183 INVITE
    has: [Require = precondition, Require = 100rel, sdp;curr contains qos]
    lacks: [To;tag = $first.To;tag, Contact = $first.Contact]
    rules: [as.forward]
  - id: step-12-prack
    given: {progress: a -> caller 2nd 183 INVITE}
    when: a -> caller 2nd 183 INVITE
    message: caller -> a PRACK with To = $progress.To with RAck.number = $progress.RSeq
    has: [Request-URI = $progress.Contact, Route == $progress.Record-Route reversed]
  - id: step-12-or-13A-reserved
    given: {progress: a -> caller 2nd 183 INVITE}
    when: a -> caller 2nd 183 INVITE
    message: caller -> a PRACK|UPDATE with To = $progress.To with sdp.m
    has: sdp;curr = qos local sendrecv
  - id: step-14-and-15-history
    message: a -> caller every 180|200 INVITE with Contact = $progress.Contact
    given: {progress: a -> caller 2nd 183 INVITE}
    has: [History-Info;index = 1, History-Info contains cause=408]
    rules: [as.history-info]
  - id: step-14A-prack
    given: {ringing: a -> caller 2nd 180 INVITE}
    when: a -> caller 2nd 180 INVITE
    message: caller -> a PRACK with To = $ringing.To with RAck.number = $ringing.RSeq
    has: Request-URI = $ringing.Contact
  - id: step-16-ack
    when: a -> caller 200 INVITE
    message: caller -> a ACK
    has: [To = $when.To, Request-URI = $when.Contact, CSeq.number = $when.CSeq.number]
  - id: step-17-bye
    when: a -> caller 200 INVITE
    message: caller -> a BYE
    has: [To = $when.To, Request-URI = $when.Contact, Route == $when.Record-Route reversed]
  - id: sequence
    sequence:
      - caller -> a initial INVITE
      - a -> caller 183 INVITE
      - caller -> a PRACK
      - a -> caller 200 PRACK
      - a -> caller 180 INVITE
      - caller -> a PRACK
      - a -> caller 200 PRACK
      - a -> caller 181 INVITE
      - a -> caller 183 INVITE
      - caller -> a PRACK
      - a -> caller 200 PRACK
      - a -> caller 180 INVITE
      - caller -> a PRACK
      - a -> caller 200 PRACK
      - a -> caller 200 INVITE
      - caller -> a ACK
      - caller -> a BYE
      - a -> caller 200 BYE
    rules: [as.forward]
