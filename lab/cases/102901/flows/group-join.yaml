summary: A guest accepts the focus's invitation
params: {by: required}
steps:
  - {expect: INVITE, at: $by, dialog: group, with: {Contact: isfocus}}
  - {send: 200, by: $by}
  - {expect: ACK, at: $by, dialog: group}
