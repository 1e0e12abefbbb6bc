# What a real phone leaves out does not end the case, so that only the check for that step fails.
summary: A callee answers with preconditions, and rings once the caller has its resources
params:
  from: required
  to: required
  reserved:
    - a=curr:qos local sendrecv
    - a=curr:qos remote sendrecv
    - a=des:qos mandatory local sendrecv
    - a=des:qos mandatory remote sendrecv
steps:
  - send: 183
    by: $to
    reliable: true
    headers: {Require: "precondition, 100rel"}
    sdp:
      - a=curr:qos local sendrecv
      - a=curr:qos remote none
      - a=des:qos mandatory local sendrecv
      - a=des:qos mandatory remote sendrecv
      - a=conf:qos remote sendrecv
  - {expect: 183, at: $from}
  - {send: PRACK, by: $from}
  - either:
      - - {expect: PRACK, at: $to, with: {body: m=audio}, within: 2}
        - {send: 200, by: $to, sdp: $reserved}
        - {expect: 200, at: $from, for: PRACK}
      - - {expect: PRACK, at: $to, within: 2}
        - {send: 200, by: $to}
        - {expect: 200, at: $from, for: PRACK}
        - {send: UPDATE, by: $from, sdp: $reserved}
        - {expect: UPDATE, at: $to}
        - {send: 200, by: $to, sdp: $reserved}
        - {expect: 200, at: $from, for: UPDATE}
      - - {never: PRACK, at: $to}
  - {send: 180, by: $to, for: INVITE, reliable: true}
  - {expect: 180, at: $from}
  - {send: PRACK, by: $from}
  - either:
      - - {expect: PRACK, at: $to, within: 2}
        - {send: 200, by: $to}
        - {expect: 200, at: $from, for: PRACK}
      - - {never: PRACK, at: $to}
