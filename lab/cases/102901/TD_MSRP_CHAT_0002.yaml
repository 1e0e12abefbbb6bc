id: TD_MSRP_CHAT_0002
summary: The IM server copies one member's text to both others, and each hop is acknowledged
note: Each leg to the server has paths of its own, so the last two criteria are judged per leg.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
  ueC: userIM@b
steps:
  - {flow: group-start, by: ueA, first: ueB, second: ueC}
  - {chat: [ueA, ueB, ueC], dialog: group}
checks:
  - {id: TP_MSRP_9000_01, use: msrp-9000_01}
  - {id: TP_MSRP_9000_02, use: msrp-9000_02}
  - id: TP_MSRP_9000_03
    use: msrp-9000_03
    with: &to-server
      sender: ueA
      receiver: a.as
      OWN: ueA -> a initial INVITE
      OTHER: a -> ueA initial 200 INVITE
      TYPE: text/plain
  - {id: TP_MSRP_9001_04, use: msrp-9001_04, with: *to-server}
  - id: TP_MSRP_9000_03-b
    use: msrp-9000_03
    with: &to-b
      sender: a.as
      receiver: ueB
      OWN: b -> ueB initial INVITE
      OTHER: ueB -> b initial 200 INVITE
      TYPE: text/plain
    rules: [as.msrp-switch]
  - {id: TP_MSRP_9001_04-b, use: msrp-9001_04, with: *to-b, rules: [as.msrp-switch]}
  - id: TP_MSRP_9000_03-c
    use: msrp-9000_03
    with: &to-c
      sender: a.as
      receiver: ueC
      OWN: b -> ueC initial INVITE
      OTHER: ueC -> b initial 200 INVITE
      TYPE: text/plain
    rules: [as.msrp-switch]
  - {id: TP_MSRP_9001_04-c, use: msrp-9001_04, with: *to-c, rules: [as.msrp-switch]}
  - id: sequence
    sequence:
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-send, guest: ueB}}
    rules: [as.msrp-switch]
