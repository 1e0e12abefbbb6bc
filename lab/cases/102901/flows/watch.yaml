summary: A watcher subscribes, waits until the presentity has agreed, and sees its presence
params: {from: required, to: required}
steps:
  - {flow: subscribe, from: $to, to: $to, event: presence.winfo, dialog: watchers}
  - {flow: publish, by: $to}
  - {flow: capabilities, from: $from, to: $to}
  - {flow: subscribe, from: $from, to: $to, dialog: presence}
  - {expect: NOTIFY, at: $to, dialog: watchers, with: {body: pending}}
  - {flow: consent, by: $to, watcher: $from}
  - {expect: NOTIFY, at: $from, dialog: presence, with: {body: open}}
  - {expect: NOTIFY, at: $to, dialog: watchers, with: {body: approved}}
