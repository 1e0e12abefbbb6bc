id: TP_IMST2_MW_SUB_03
summary: A phone's PUBLISH within a subscription gains an icid
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: SUBSCRIBE, by: peer, to: ue1, expires: 600, headers: {Event: presence}}
  - {expect: SUBSCRIBE, at: ue1}
  - {send: 200, by: ue1, expires: 600}
  - {expect: 200, at: peer, for: SUBSCRIBE}
  - {send: PUBLISH, by: ue1, headers: {Event: presence}}
  - {expect: PUBLISH, at: peer}
  - {send: 200, by: peer}
  - {expect: 200, at: ue1, for: PUBLISH}
checks:
  - {id: icid, use: mw-icid, with: {KIND: subsequent PUBLISH}}
  - {id: icid-on-mw, use: mw-icid-on-mw, with: {KIND: subsequent PUBLISH}}
  - id: sequence
    sequence:
      - peer -> a -> ue1 SUBSCRIBE
      - ue1 -> a -> peer 200 SUBSCRIBE
      - ue1 -> a -> peer subsequent PUBLISH
