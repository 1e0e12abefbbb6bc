summary: A file, picture or video is offered, until the INVITE arrives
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
