summary: The creator brings one more user in by REFER, who subscribes, reads and leaves
params: {by: required, first: required, second: required, guest: required}
steps:
  - {send: REFER, by: $by, to: $focus, headers: {Refer-To: <$guest.public>, Refer-Sub: "false"}}
  - {expect: 200, at: $by, for: REFER}
  - {flow: group-join, by: $guest}
  - {expect: NOTIFY, at: $by, dialog: roster, with: {body: <user-count>4<}}
  - {flow: subscribe, from: $guest, to: $focus, event: conference, dialog: roster}
  - {chat: [$by, $first, $second, $guest], dialog: group}
  - {flow: group-leave, by: $guest}
  - {expect: NOTIFY, at: $by, dialog: roster, with: {body: <user-count>3<}}
