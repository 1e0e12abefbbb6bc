id: TD_IMS_CHAT_0008
summary: Two who are chatting bring in a third, and the group session replaces their own, with user B roaming
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
  ueC: {user: userIM@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: capabilities, from: ueA, to: ueC}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: group-start, by: ueB, first: ueA, second: ueC, replaces: "?Session-Replaces=chat-ueB"}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
  - {flow: group-talk, by: ueB, first: ueA, second: ueC}
  - {flow: group-end, silent: ueC, next: ueA, last: ueB}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: group-start, by: ueB, first: ueA, second: ueC, replaces: "?Session-Replaces=chat-ueB"}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
  - {flow: group-talk, by: ueB, first: ueA, second: ueC}
  - {flow: group-end, silent: ueC, next: ueB, last: ueA}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-chat}}
      - also a -> ueA INVITE with Session-Replaces = chat-ueB
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-start, guest: ueA}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-callee-ends}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-talk, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-guest-first, guest: ueA}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-chat}}
      - also a -> ueA INVITE with Session-Replaces = chat-ueB
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-start, guest: ueA}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-callee-ends}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-talk, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-creator-first, guest: ueA}}
    rules: [as.session-replaces]
