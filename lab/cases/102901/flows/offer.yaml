summary: A file, picture or video is offered, and the callee is alerted
params: {from: required, to: required, media: file, tag: +g.oma.sip-im, direction: ~}
steps:
  - {flow: silent-offer, from: $from, to: $to, media: $media, tag: $tag, direction: $direction}
  - {send: 180, by: $to}
  - {expect: 180, at: $from, dialog: share}
