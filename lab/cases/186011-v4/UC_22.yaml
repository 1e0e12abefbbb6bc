id: UC_22
summary: User A books the recording of a future programme, and is told when it has begun
note: A scripted peer in network b stands for the IPTV platform, and only the signalling through the cores is judged. The bodies are placeholders.
lab: {border: ibcf}
users:
  iptv@b: {type: service, impus: [$platform.public], server: "sip:$platform.address"}
parties:
  ue_a: user_1@a
  platform: {plays: as, in: b, public: "sip:iptv@$b.domain"}
steps:
  - send: MESSAGE
    by: ue_a
    to: platform
    type: application/vnd.etsi.iptvcommand+xml
    body: <record programme="news-1" start="later"/>
  - {expect: MESSAGE, at: platform}
  - {send: 200, by: platform}
  - {expect: 200, at: ue_a}
  - send: MESSAGE
    by: platform
    to: ue_a
    type: application/vnd.etsi.iptvcommand+xml
    body: <recording programme="news-1" state="started"/>
  - {expect: MESSAGE, at: ue_a}
  - {send: 200, by: ue_a}
  - {expect: 200, at: platform}
checks:
  - {use: iptv-offer-crosses, with: {METHOD: MESSAGE}}
  - {use: charged-request, with: {METHOD: MESSAGE}}
  - id: notice-crosses
    when: platform -> b MESSAGE
    message: b.ibcf -> a.ibcf MESSAGE
    has:
      - body = $when.body
      - P-Asserted-Identity = $when.P-Asserted-Identity
      - P-Charging-Vector;orig-ioi = $b.ioi
    rules: [scscf.orig-ioi]
  - id: sequence
    sequence:
      - ue_a -> a -> a.ibcf -> b -> platform MESSAGE
      - platform -> b -> a.ibcf -> a -> ue_a 200 MESSAGE
      - platform -> b -> a.ibcf -> a -> ue_a MESSAGE
      - ue_a -> a -> a.ibcf -> b -> platform 200 MESSAGE
