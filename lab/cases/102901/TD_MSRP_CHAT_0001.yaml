id: TD_MSRP_CHAT_0001
summary: Text crosses by MSRP in both directions, on the paths that the SDP gave
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: chat, from: ueA, to: ueB}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
checks:
  - {id: TP_MSRP_9000_01, use: msrp-9000_01}
  - {id: TP_MSRP_9000_02, use: msrp-9000_02}
  - id: TP_MSRP_9000_03
    use: msrp-9000_03
    with: &forth
      sender: ueA
      receiver: ueB
      OWN: ueA -> a initial INVITE
      OTHER: ueB -> b initial 200 INVITE
      TYPE: text/plain
  - {id: TP_MSRP_9001_04, use: msrp-9001_04, with: *forth}
  - id: TP_MSRP_9000_03-back
    use: msrp-9000_03
    with: &back
      sender: ueB
      receiver: ueA
      OWN: ueB -> b initial 200 INVITE
      OTHER: ueA -> a initial INVITE
      TYPE: text/plain
  - {id: TP_MSRP_9001_04-back, use: msrp-9001_04, with: *back}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-chat}}
