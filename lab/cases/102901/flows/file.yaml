summary: A file or picture is offered, accepted, sent whole and checked
params: {from: required, to: required, start: silent-offer, media: file, tag: +g.oma.sip-im}
steps:
  - {flow: $start, from: $from, to: $to, media: $media, tag: $tag}
  - {flow: answer, from: $from, to: $to, dialog: share}
  - {transfer: [$from, $to], dialog: share}
  - {flow: hang-up, from: $from, to: $to, dialog: share}
