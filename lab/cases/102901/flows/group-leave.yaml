summary: A member leaves the group chat
params: {by: required}
steps:
  - {send: BYE, by: $by, dialog: group}
  - {expect: 200, at: $by, for: BYE}
