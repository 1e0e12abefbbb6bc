summary: The caller gives up a call that has not been answered
params: {from: required, to: required, dialog: ~}
steps:
  - {send: CANCEL, by: $from, dialog: $dialog}
  - {expect: 200, at: $from, for: CANCEL}
  - {expect: CANCEL, at: $to, dialog: $dialog}
  - {send: 200, by: $to}
  - {send: 487, by: $to, for: INVITE}
  - {expect: 487, at: $from}
