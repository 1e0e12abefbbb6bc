summary: The callee declines an invitation
params: {from: required, to: required, dialog: required}
steps:
  - {send: 603, by: $to, for: INVITE, dialog: $dialog}
  - {expect: 603, at: $from, dialog: $dialog}
