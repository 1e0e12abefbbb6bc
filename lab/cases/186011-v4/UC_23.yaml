id: UC_23
summary: A number that ENUM does not know breaks out to the gateway; each end releases one call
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
  - {flow: call, from: ue_a, to: gateway, dial: $gateway.tel}
  - {flow: connect, from: ue_a, to: gateway, dial: $gateway.tel}
  - {flow: hang-up, from: gateway, to: ue_a}
checks:
  - id: broken-out
    when: ue_a -> a initial INVITE
    sequence:
      - a -> dns DNS-QUERY with number = $when.Request-URI.user
      - dns -> a DNS-ANSWER without answer contains sip
    message: a -> gateway initial INVITE
    has:
      - Request-URI contains $when.Request-URI.user
      - P-Asserted-Identity = $ue_a.tel
      - P-Charging-Vector;icid-value
      - P-Charging-Vector;orig-ioi = $a.ioi
    rules: [scscf.breakout, scscf.request-alias]
  - id: sequence
    sequence:
      - ue_a -> a -> gateway INVITE
      - gateway -> a -> ue_a 180 INVITE
      - gateway -> a -> ue_a 200 INVITE
      - ue_a -> a -> gateway ACK
      - ue_a -> a -> gateway BYE
      - gateway -> a -> ue_a 200 BYE
      - ue_a -> a -> gateway INVITE
      - gateway -> a -> ue_a 180 INVITE
      - gateway -> a -> ue_a 200 INVITE
      - ue_a -> a -> gateway ACK
      - gateway -> a -> ue_a BYE
      - ue_a -> a -> gateway 200 BYE
