id: TD_IMS_CHAT_0002
summary: A one-to-one chat opens with a first message and its delivery report, and either side closes it, with user B roaming
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: hang-up, from: ueB, to: ueA, dialog: chat}
  - {flow: chat, from: ueB, to: ueA}
  - {flow: hang-up, from: ueA, to: ueB, dialog: chat}
checks:
  - {id: TP_IMS_5046_01, use: rcs-5046_01}
  - {id: TP_IMS_5067_01, use: rcs-5067_01}
  - {id: TP_IMS_5097_09, use: rcs-5097_09}
  - id: sequence
    sequence:
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-chats}}
    rules: [as.record-route]
