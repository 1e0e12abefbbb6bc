summary: A call that rings and is answered
params: {from: required, to: required, dial: $to, headers: ~, answer-headers: ~, media: ~, dialog: ~}
steps:
  - flow: ring
    from: $from
    to: $to
    dial: $dial
    headers: $headers
    answer-headers: $answer-headers
    media: $media
    dialog: $dialog
  - {flow: answer, from: $from, to: $to, answer-headers: $answer-headers, dialog: $dialog}
