summary: A phone subscribes to its own registration state, and gets the first NOTIFY
params: {from: required}
steps:
  - {send: SUBSCRIBE, by: $from, to: $from, expires: 600000, headers: {Event: reg, Accept: application/reginfo+xml}}
  - {expect: 200, at: $from, for: SUBSCRIBE}
  - {expect: NOTIFY, at: $from}
