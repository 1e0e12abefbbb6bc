id: TP_IMST2_MW_SDP_01
summary: An INVITE that offers forbidden media gets 488 with what is allowed
lab: {a: {scscf.sdp: {media: [audio]}}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, media: [audio, video]}
  - {expect: 488, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with sdp.m contains video
    message: a -> peer 488 INVITE
    has: sdp.m contains audio
    lacks: sdp.m contains video
    never: a -> ue1 INVITE
    rules: [scscf.media-policy]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 488 INVITE
