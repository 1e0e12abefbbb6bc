summary: A watcher subscribes to its stored list, and sees the presence of a member
params: {from: required, to: required}
steps:
  - {flow: consent, by: $to, watcher: $from}
  - {flow: publish, by: $to}
  - flow: subscribe
    from: $from
    to: sip:userPRES_list@$a.domain
    supported: eventlist
    accept: application/pidf+xml, application/rlmi+xml, multipart/related
    dialog: list
  - {expect: NOTIFY, at: $from, dialog: list, with: {body: open}}
