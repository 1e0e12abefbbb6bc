summary: A subscription, until its first NOTIFY
params: {from: required, to: required, event: presence, expires: 600, accept: ~, supported: ~, dialog: ~}
steps:
  - send: SUBSCRIBE
    by: $from
    to: $to
    dialog: $dialog
    expires: $expires
    headers: {Event: $event, Accept: $accept, Supported: $supported}
  - {expect: 2xx, at: $from, for: SUBSCRIBE}
  - {expect: NOTIFY, at: $from, with: {Event: $event}, dialog: $dialog}
