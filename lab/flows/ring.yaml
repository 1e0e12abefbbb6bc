summary: A call, until the callee's reliable 180 has been acknowledged
params: {from: required, to: required, dial: $to, headers: ~, answer-headers: ~, media: ~, dialog: ~}
steps:
  - {flow: invite, from: $from, to: $to, dial: $dial, headers: $headers, media: $media, dialog: $dialog}
  - {send: 180, by: $to, reliable: true, headers: $answer-headers}
  - {expect: 180, at: $from, dialog: $dialog}
  - {send: PRACK, by: $from}
  - {expect: PRACK, at: $to}
  - {send: 200, by: $to}
  - {expect: 200, at: $from, for: PRACK}
