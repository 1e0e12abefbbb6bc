summary: A BYE and its 200
params: {from: required, to: required, headers: ~, dialog: ~}
steps:
  - {send: BYE, by: $from, headers: $headers, dialog: $dialog}
  - {expect: BYE, at: $to, dialog: $dialog}
  - {send: 200, by: $to}
  - {expect: 200, at: $from, for: BYE}
