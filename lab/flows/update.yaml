summary: A new offer and its answer, by UPDATE
params: {from: required, to: required, direction: ~, media: ~, headers: ~, answer-headers: ~, dialog: ~}
steps:
  - {send: UPDATE, by: $from, direction: $direction, media: $media, headers: $headers, dialog: $dialog}
  - {expect: UPDATE, at: $to, dialog: $dialog}
  - {send: 200, by: $to, headers: $answer-headers}
  - {expect: 200, at: $from, for: UPDATE}
