summary: The creator and a guest subscribe to the participant list, and each writes to all
params: {by: required, first: required, second: required}
steps:
  - {flow: subscribe, from: $by, to: $focus, event: conference, dialog: roster}
  - {flow: subscribe, from: $first, to: $focus, event: conference, dialog: roster}
  - {chat: [$by, $first, $second], dialog: group}
  - {chat: [$first, $by, $second], dialog: group, cpim: true}
