summary: The voice call still carries speech, and is ended
params: {from: required, to: required}
steps:
  - {voice: [$from, $to], dialog: voice}
  - {flow: hang-up, from: $from, to: $to, dialog: voice}
