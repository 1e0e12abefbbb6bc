summary: An INVITE, until it reaches the callee
params: {from: required, to: required, dial: $to, headers: ~, media: ~, dialog: ~}
steps:
  - {send: INVITE, by: $from, to: $dial, headers: $headers, media: $media, dialog: $dialog}
  - {expect: INVITE, at: $to, dialog: $dialog}
