id: TD_IMS_CHAT_0007
summary: Two who are chatting bring in a third, and the group session replaces their own
note: The step list has user C leaving last; the endings here are those of the use case that the flow goes on with.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
  ueC: userIM@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: capabilities, from: ueA, to: ueC}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: group-start, by: ueA, first: ueB, second: ueC, replaces: "?Session-Replaces=chat-ueA"}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
  - {flow: group-talk, by: ueA, first: ueB, second: ueC}
  - {flow: group-end, silent: ueC, next: ueB, last: ueA}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: group-start, by: ueA, first: ueB, second: ueC, replaces: "?Session-Replaces=chat-ueA"}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
  - {flow: group-talk, by: ueA, first: ueB, second: ueC}
  - {flow: group-end, silent: ueC, next: ueA, last: ueB}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-chat}}
      - also b -> ueB INVITE with Session-Replaces = chat-ueA
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-start, guest: ueB}}
      - {use: rcs-a-to-b, with: {FLOW: rcs-callee-ends}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-talk, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-guest-first, guest: ueB}}
      - {use: rcs-a-to-b, with: {FLOW: rcs-chat}}
      - also b -> ueB INVITE with Session-Replaces = chat-ueA
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-start, guest: ueB}}
      - {use: rcs-a-to-b, with: {FLOW: rcs-callee-ends}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-talk, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-creator-first, guest: ueB}}
    rules: [as.session-replaces]
