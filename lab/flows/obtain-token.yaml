summary: A MESSAGE shows `to` a Via token of the sender's network, which it keeps as $token
params: {from: required, to: required}
steps:
  - {send: MESSAGE, by: $from, to: $to}
  - {expect: MESSAGE, at: $to, save: {token: Via.2}}
  - {send: 200, by: $to}
  - {expect: 200, at: $from, for: MESSAGE}
