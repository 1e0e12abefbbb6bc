id: UC_24
summary: The gateway brings in calls to a user's number; each end releases one
note: A scripted peer stands for the MGCF, so the link to it is this case's interconnect, and no ISUP is judged.
lab:
  without: [b]
  a:
    scscf.breakout: [{prefix: "+33155", uri: "sip:$gateway.address"}]
    peers.1: {domain: pstn.$a.domain, addresses: [$gateway.ip], trusted: true, direct: true}
parties:
  ue_a: user_2@a
  gateway: {plays: mgcf, tel: "+33155500100"}
steps:
  - {flow: call, from: gateway, to: ue_a, dial: $ue_a.tel}
  - {flow: connect, from: gateway, to: ue_a, dial: $ue_a.tel}
  - {flow: hang-up, from: ue_a, to: gateway}
checks:
  - id: caller-presented
    when: gateway -> a initial INVITE
    message: a -> ue_a initial INVITE
    has: [P-Asserted-Identity = $when.P-Asserted-Identity, P-Called-Party-ID = $ue_a.tel]
    rules: [scscf.called-party-id]
  - id: answer-asserted
    when: ue_a -> a 200 INVITE
    message: a -> gateway 200 INVITE
    has: [P-Asserted-Identity = $ue_a.tel, P-Charging-Vector;term-ioi = $a.ioi]
    lacks: P-Access-Network-Info
    rules: [pcscf.assert-responder, scscf.term-ioi]
  - id: sequence
    sequence:
      - gateway -> a -> ue_a INVITE
      - ue_a -> a -> gateway 180 INVITE
      - ue_a -> a -> gateway 200 INVITE
      - gateway -> a -> ue_a ACK
      - gateway -> a -> ue_a BYE
      - ue_a -> a -> gateway 200 BYE
      - gateway -> a -> ue_a INVITE
      - ue_a -> a -> gateway 180 INVITE
      - ue_a -> a -> gateway 200 INVITE
      - gateway -> a -> ue_a ACK
      - ue_a -> a -> gateway BYE
      - gateway -> a -> ue_a 200 BYE
