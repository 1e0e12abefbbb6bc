id: TD_IMS_CHAT_0003
summary: Of two chat invitations the first is declined and the second accepted
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: chat-late, from: ueA, to: ueB, closer: ueA, other: ueB}
  - {flow: chat-late, from: ueA, to: ueB, closer: ueB, other: ueA}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 200}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-late-chats}}
