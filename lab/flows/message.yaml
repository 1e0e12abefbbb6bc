summary: A MESSAGE and its response
params: {from: required, to: required, dial: $to, headers: ~, answer-headers: ~, size: ~, status: 200}
steps:
  - {send: MESSAGE, by: $from, to: $dial, headers: $headers, size: $size}
  - {expect: MESSAGE, at: $to}
  - {send: $status, by: $to, headers: $answer-headers}
  - {expect: $status, at: $from, for: MESSAGE}
