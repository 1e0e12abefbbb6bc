id: TP_IMST2_MW_INI_21
summary: The IOIs of the other network's 200 go no further than the S-CSCF
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
checks:
  - id: no-ioi-at-phone
    use: mw-incoming
    with: {KIND: 200 INVITE}
    when: peer -> a 200 INVITE with P-Charging-Vector;term-ioi
    lacks: [P-Charging-Vector;orig-ioi, P-Charging-Vector;term-ioi]
  - id: removed-by-scscf
    when: peer -> a 200 INVITE with P-Charging-Vector;term-ioi
    message: a.scscf -> a.pcscf 200 INVITE
    lacks:
      - P-Charging-Vector;orig-ioi = $when.P-Charging-Vector;orig-ioi
      - P-Charging-Vector;term-ioi = $when.P-Charging-Vector;term-ioi
    rules: [scscf.visited-ioi]
  - id: sequence
    sequence: [ue1 -> a -> peer INVITE, peer -> a -> ue1 200 INVITE]
