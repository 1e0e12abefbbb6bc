id: TP_IMST2_MW_INI_01
summary: A long reg subscription is renewed a fixed time before it ends
note: The clock runs 600 times as fast, so 600 s and 1200 s are 1 s and 2 s.
lab:
  a: {pcscf.subscription_margin: 1}
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  peer: {plays: network, user: user_1@b, answers: {SUBSCRIBE: ~}}
steps:
  - {flow: visit, from: ue1, to: peer}
  - {expect: SUBSCRIBE, at: peer}
  - {send: 200, by: peer, for: SUBSCRIBE, expires: 3}
  - {expect: SUBSCRIBE, at: peer, within: 5}
  - {send: 200, by: peer, for: SUBSCRIBE, expires: 600}
checks:
  - id: renewed-in-time
    when: peer -> a 200 SUBSCRIBE with Expires > 2
    message: a -> peer subsequent SUBSCRIBE
    has:
      - Event = reg
      - Call-ID = $when.Call-ID
      - delay >= $when.Expires - 1.2
      - delay < $when.Expires - 0.1
    rules: [pcscf.reg-renew]
  - id: sequence
    sequence:
      - a -> peer initial SUBSCRIBE with Expires > 1200
      - peer -> a 200 SUBSCRIBE
      - a -> peer subsequent SUBSCRIBE
