id: TP_IMST2_GM_SDP_03
summary: A 180 that offers forbidden media still reaches the caller
note: The table addresses the 180 to UE2, who is the one that sends it
lab:
  a: {pcscf.sdp: {media: [audio]}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2, media: none}
  - {send: 180, by: ue2, reliable: true, media: [audio, video]}
  - {expect: 180, at: ue1}
checks:
  - id: relayed
    when: ue2 -> a 180 INVITE with sdp.m contains video
    message: a -> ue1 180 INVITE
    has: sdp.m contains video
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 180 INVITE
