id: UC_19
summary: A broadcast IPTV session is set up, carries video one way and is released
note: A scripted peer in network b stands for the IPTV platform, and only the signalling through the cores is judged. The channel is sent by unicast.
lab: {border: ibcf}
users:
  iptv@b: {type: service, impus: [$platform.public], server: "sip:$platform.address"}
parties:
  ue_a: user_1@a
  platform: {plays: as, in: b, public: "sip:iptv@$b.domain"}
steps:
  - {send: INVITE, by: ue_a, to: platform, media: video, direction: recvonly, sdp: ["a=bc_service:channel-1"]}
  - {expect: INVITE, at: platform}
  - {flow: answer, from: ue_a, to: platform}
  - {voice: [platform, ue_a], media: video, one-way: true}
  - {flow: hang-up, from: ue_a, to: platform}
checks:
  - {use: iptv-offer-crosses, with: {METHOD: INVITE}}
  - use: iptv-answer-crosses
  - use: TP_IMS_5097_01-v3
  - id: sequence
    sequence:
      - ue_a -> a -> a.ibcf -> b -> platform INVITE
      - platform -> b -> a.ibcf -> a -> ue_a 200 INVITE
      - ue_a -> a -> a.ibcf -> b -> platform ACK
      - ue_a -> a -> a.ibcf -> b -> platform BYE
      - platform -> b -> a.ibcf -> a -> ue_a 200 BYE
