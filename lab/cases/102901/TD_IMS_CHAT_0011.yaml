id: TD_IMS_CHAT_0011
summary: A file is declined during a chat, which goes on
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: file-declined, from: ueA, to: ueB}
  - {flow: talk, from: ueA, to: ueB}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: file-declined, from: ueA, to: ueB}
  - {flow: talk, from: ueA, to: ueB}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-declined-in-chats, MEDIA: message}}
