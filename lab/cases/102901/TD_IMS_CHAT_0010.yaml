id: TD_IMS_CHAT_0010
summary: A file is sent during a chat, which goes on, with user B roaming
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: file, from: ueB, to: ueA}
  - {flow: talk, from: ueB, to: ueA}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: file, from: ueB, to: ueA}
  - {flow: talk, from: ueB, to: ueA}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-file-in-chats, MEDIA: message}}
