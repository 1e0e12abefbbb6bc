id: TP_IMST2_MW_SDP_03
summary: A 180 from another network that offers forbidden media is relayed, not refused
note: UE1 is the caller, and the 4xx of the table must not occur
lab:
  a: {pcscf.sdp: {media: [audio]}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer, media: none}
  - {send: 180, by: peer, reliable: true, media: [audio, video]}
  - {expect: 180, at: ue1}
  - {send: PRACK, by: ue1, media: [audio, video]}
  - {expect: PRACK, at: peer}
checks:
  - id: not-refused
    when: peer -> a 180 INVITE with sdp.m contains video
    never: a -> any 4xx any
  - id: relayed
    when: peer -> a 180 INVITE with sdp.m contains video
    message: a -> ue1 180 INVITE
    has: sdp.m contains video
  - id: answer-not-examined
    when: ue1 -> a PRACK with sdp.m contains video
    message: a -> peer PRACK
    has: sdp.m contains video
  - id: sequence
    sequence:
      - peer -> a -> ue1 180 INVITE
      - ue1 -> a -> peer PRACK
