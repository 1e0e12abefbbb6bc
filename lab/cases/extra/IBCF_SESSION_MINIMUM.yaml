id: IBCF_SESSION_MINIMUM
summary: A session interval below the IBCF's minimum gets 422
lab:
  border: ibcf
  a: {ibcf.session_timer: {required: true, minimum: 300}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, headers: {Supported: timer, Session-Expires: 100}}
  - {expect: 422, at: peer}
checks:
  - id: too-small
    when: peer -> a INVITE with Session-Expires.number < 300
    message: a -> peer 422 INVITE
    has: Min-SE = 300
    rules: [ibcf.session-minimum]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 422 INVITE
