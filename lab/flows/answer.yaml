summary: The callee answers an INVITE, and the caller acknowledges
params: {from: required, to: required, answer-headers: ~, dialog: ~}
steps:
  - {send: 200, by: $to, for: INVITE, headers: $answer-headers, dialog: $dialog}
  - {expect: 200, at: $from, for: INVITE, dialog: $dialog}
  - {send: ACK, by: $from}
  - {expect: ACK, at: $to}
