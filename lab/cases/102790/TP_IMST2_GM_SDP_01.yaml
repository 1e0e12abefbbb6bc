id: TP_IMST2_GM_SDP_01
summary: An INVITE that offers forbidden media gets 488 with what is allowed
lab:
  a: {pcscf.sdp: {media: [audio]}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: INVITE, by: ue1, to: ue2, media: [audio, video]}
  - {expect: 488, at: ue1}
checks:
  - id: allowed-media
    when: ue1 -> a INVITE with sdp.m contains video
    message: a -> ue1 488 INVITE
    has: sdp.m contains audio
    lacks: sdp.m contains video
    rules: [pcscf.sdp-offer]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a -> ue1 488 INVITE
    rules: [pcscf.sdp-offer]
