summary: A one-to-one chat is opened and used
params: {from: required, to: required}
steps:
  - {flow: chat-invite, from: $from, to: $to}
  - {flow: answer, from: $from, to: $to, dialog: chat}
  - {flow: talk, from: $from, to: $to}
