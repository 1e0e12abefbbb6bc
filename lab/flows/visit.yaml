summary: A visiting phone registers by AKA with the scripted peer that plays its home network
params: {from: required, to: required, expires: ~}
steps:
  - {send: REGISTER, by: $from, expires: $expires}
  - {expect: REGISTER, at: $to}
  - {send: 401, by: $to}
  - {expect: 401, at: $from}
  - {send: REGISTER, by: $from, expires: $expires}
  - {expect: REGISTER, at: $to}
  - {send: 200, by: $to}
  - {expect: 200, at: $from, for: REGISTER}
