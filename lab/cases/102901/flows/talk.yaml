summary: A chat message each way
params: {from: required, to: required, dialog: chat}
steps:
  - {chat: [$from, $to], dialog: $dialog}
  - {chat: [$to, $from], dialog: $dialog}
