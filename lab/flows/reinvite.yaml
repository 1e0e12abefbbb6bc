summary: A new offer and its answer, by re-INVITE
params: {from: required, to: required, direction: ~, media: ~, headers: ~, answer-headers: ~, dialog: ~}
steps:
  - {send: INVITE, by: $from, direction: $direction, media: $media, headers: $headers, dialog: $dialog}
  - {expect: INVITE, at: $to, dialog: $dialog}
  - {flow: answer, from: $from, to: $to, answer-headers: $answer-headers}
