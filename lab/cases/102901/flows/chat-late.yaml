summary: Two invitations come before the callee looks; it declines the first and accepts the second
params: {from: required, to: required, closer: required, other: required}
steps:
  - {flow: chat-invite, from: $from, to: $to, dialog: first}
  - {flow: chat-invite, from: $from, to: $to, text: Are you there}
  - {flow: decline, from: $from, to: $to, dialog: first}
  - {flow: answer, from: $from, to: $to, dialog: chat}
  - {flow: talk, from: $from, to: $to}
  - {flow: hang-up, from: $closer, to: $other, dialog: chat}
