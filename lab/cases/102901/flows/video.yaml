summary: Video is shared until one side ends it, and the other asks for its capabilities again
params: {from: required, to: required, closer: required, other: required}
steps:
  - {flow: offer, from: $from, to: $to, media: video, tag: +g.3gpp.cs-voice, direction: sendonly}
  - {flow: answer, from: $from, to: $to, dialog: share}
  - {voice: [$from, $to], media: video, dialog: share, one-way: true}
  - {flow: hang-up, from: $closer, to: $other, dialog: share}
  - {flow: capabilities, from: $other, to: $closer}
