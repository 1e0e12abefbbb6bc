id: TD_IMS_CHAT_0001
summary: A one-to-one chat opens with a first message and its delivery report, and either side closes it
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
  - {flow: chat, from: ueA, to: ueB}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 200}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-chats}}
    rules: [as.record-route]
