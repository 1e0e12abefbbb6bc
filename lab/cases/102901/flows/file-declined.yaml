summary: A file, picture or video is offered and declined
params: {from: required, to: required, start: silent-offer, media: file, tag: +g.oma.sip-im, direction: ~}
steps:
  - {flow: $start, from: $from, to: $to, media: $media, tag: $tag, direction: $direction}
  - {flow: decline, from: $from, to: $to, dialog: share}
