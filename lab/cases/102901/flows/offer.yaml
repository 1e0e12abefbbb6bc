summary: A file, picture or video is offered, and the callee is alerted
params: {from: required, to: required, media: file, tag: +g.oma.sip-im, direction: ~}
steps:
  - send: INVITE
    by: $from
    to: $to
    dialog: share
    media: $media
    direction: $direction
    headers: {Accept-Contact: "*;$tag", P-Preferred-Identity: <$from.public>}
  - {expect: INVITE, at: $to, dialog: share}
  - {send: 180, by: $to}
  - {expect: 180, at: $from, dialog: share}
