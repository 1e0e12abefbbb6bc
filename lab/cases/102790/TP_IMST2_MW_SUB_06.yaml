id: TP_IMST2_MW_SUB_06
summary: An incoming PUBLISH within a subscription is delivered, with a charging vector as far as the P-CSCF
note: MW_GEN_09 and MW_SUB_07 keep the vector off Gm, so it is looked for as the request enters the P-CSCF.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: SUBSCRIBE, by: peer, to: ue1, expires: 600, headers: {Event: presence}}
  - {expect: SUBSCRIBE, at: ue1}
  - {send: 200, by: ue1, expires: 600}
  - {expect: 200, at: peer, for: SUBSCRIBE}
  - {send: PUBLISH, by: peer, headers: {Event: presence, P-Charging-Vector: ~}}
  - {expect: PUBLISH, at: ue1}
  - {send: 200, by: ue1}
  - {expect: 200, at: peer, for: PUBLISH}
checks:
  - id: vector
    when: peer -> a subsequent PUBLISH without P-Charging-Vector
    message: a -> a.pcscf PUBLISH
    has: P-Charging-Vector;icid-value
    then: a -> ue1 PUBLISH
  - id: sequence
    sequence:
      - peer -> a -> ue1 SUBSCRIBE
      - ue1 -> a -> peer 200 SUBSCRIBE
      - peer -> a -> ue1 subsequent PUBLISH
