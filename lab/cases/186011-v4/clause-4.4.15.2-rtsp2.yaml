id: clause-4.4.15.2-rtsp2
summary: Content on demand, with the delivery channel added to the control channel (RTSP method 2)
note: A scripted peer in network b stands for the IPTV platform, and only the signalling through the cores is judged. No RTSP is spoken.
lab: {border: ibcf}
users:
  iptv@b: {type: service, impus: [$platform.public], server: "sip:$platform.address"}
parties:
  ue_a: user_1@a
  platform: {plays: as, in: b, public: "sip:iptv@$b.domain"}
steps:
  - send: INVITE
    by: ue_a
    to: platform
    type: application/sdp
    body: |
      v=0
      o=- 1 1 IN IP4 $ue_a.ip
      s=-
      c=IN IP4 $ue_a.ip
      t=0 0
      m=application 9 TCP iptv_rtsp
      a=setup:active
      a=connection:new
  - {expect: INVITE, at: platform}
  - send: 200
    by: platform
    type: application/sdp
    body: |
      v=0
      o=- 1 1 IN IP4 $platform.ip
      s=-
      c=IN IP4 $platform.ip
      t=0 0
      m=application 8554 TCP iptv_rtsp
      a=setup:passive
      a=connection:new
      a=fmtp:iptv_rtsp h-uri=rtsp://$platform.ip:8554/film-1
  - {expect: 200, at: ue_a}
  - {send: ACK, by: ue_a}
  - {expect: ACK, at: platform}
  - send: INVITE
    by: ue_a
    type: application/sdp
    body: |
      v=0
      o=- 1 2 IN IP4 $ue_a.ip
      s=-
      c=IN IP4 $ue_a.ip
      t=0 0
      m=application 9 TCP iptv_rtsp
      a=setup:active
      a=connection:existing
      m=video 49170 RTP/AVP 33
      a=recvonly
  - {expect: INVITE, at: platform}
  - send: 200
    by: platform
    type: application/sdp
    body: |
      v=0
      o=- 1 2 IN IP4 $platform.ip
      s=-
      c=IN IP4 $platform.ip
      t=0 0
      m=application 8554 TCP iptv_rtsp
      a=setup:passive
      a=connection:existing
      a=fmtp:iptv_rtsp h-uri=rtsp://$platform.ip:8554/film-1
      m=video 49172 RTP/AVP 33
      a=sendonly
  - {expect: 200, at: ue_a}
  - {send: ACK, by: ue_a}
  - {expect: ACK, at: platform}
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
      - ue_a -> a -> a.ibcf -> b -> platform INVITE
      - platform -> b -> a.ibcf -> a -> ue_a 200 INVITE
      - ue_a -> a -> a.ibcf -> b -> platform ACK
      - ue_a -> a -> a.ibcf -> b -> platform BYE
      - platform -> b -> a.ibcf -> a -> ue_a 200 BYE
