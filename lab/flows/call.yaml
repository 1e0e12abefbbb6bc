summary: A whole call, with voice both ways, which the caller ends
params: {from: required, to: required, dial: $to, headers: ~, answer-headers: ~, media: ~, dialog: ~}
steps:
  - flow: connect
    from: $from
    to: $to
    dial: $dial
    headers: $headers
    answer-headers: $answer-headers
    media: $media
    dialog: $dialog
  - {voice: [$from, $to]}
  - {flow: hang-up, from: $from, to: $to}
