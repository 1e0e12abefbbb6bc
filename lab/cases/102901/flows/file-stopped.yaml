summary: One side ends a transfer midway, and the other asks for its capabilities again
params: {from: required, to: required, closer: required, other: required, media: file, tag: +g.oma.sip-im, abort: ~}
steps:
  - {flow: offer, from: $from, to: $to, media: $media, tag: $tag}
  - {flow: answer, from: $from, to: $to, dialog: share}
  - {transfer: [$from, $to], dialog: share, stop-after: 20000, abort: $abort}
  - {flow: hang-up, from: $closer, to: $other, dialog: share}
  - {flow: capabilities, from: $other, to: $closer}
