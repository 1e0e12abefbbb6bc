summary: A chat invitation is cancelled before it is answered
params: {from: required, to: required}
steps:
  - {flow: chat-invite, from: $from, to: $to, dialog: withdrawn}
  - {flow: cancel, from: $from, to: $to, dialog: withdrawn}
