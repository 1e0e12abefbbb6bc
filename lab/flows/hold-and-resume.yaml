summary: One party holds a call and resumes it, by the flow `reinvite` or `update`; the voice stops and returns
params: {from: required, to: required, by: reinvite, direction: inactive}
steps:
  - {flow: $by, from: $from, to: $to, direction: $direction}
  - {no-voice: [$from, $to]}
  - {flow: $by, from: $from, to: $to, direction: sendrecv}
  - {voice: [$from, $to]}
