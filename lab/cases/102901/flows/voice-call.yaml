summary: The voice call beside which something is shared
params: {from: required, to: required}
steps:
  - {flow: connect, from: $from, to: $to, dialog: voice, headers: {P-Preferred-Identity: <$from.public>}}
