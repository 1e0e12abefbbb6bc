id: TP_IMST2_MW_INI_02
summary: A short reg subscription is renewed at half time
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  peer: {plays: network, user: user_1@b, answers: {SUBSCRIBE: ~}}
steps:
  - {flow: visit, from: ue1, to: peer, expires: 300}
  - {expect: SUBSCRIBE, at: peer}
  - {send: 200, by: peer, for: SUBSCRIBE, expires: 2}
  - {expect: SUBSCRIBE, at: peer, within: 4}
  - {send: 200, by: peer, for: SUBSCRIBE, expires: 600}
checks:
  - id: renewed-in-time
    when: peer -> a 200 SUBSCRIBE with Expires <= 1200
    message: a -> peer subsequent SUBSCRIBE
    has:
      - Event = reg
      - Call-ID = $when.Call-ID
      - delay >= $when.Expires / 2 - 0.2
      - delay < $when.Expires / 2 + 0.9
    rules: [pcscf.reg-renew]
  - id: sequence
    sequence:
      - a -> peer initial SUBSCRIBE with Expires <= 1200
      - peer -> a 200 SUBSCRIBE
      - a -> peer subsequent SUBSCRIBE
