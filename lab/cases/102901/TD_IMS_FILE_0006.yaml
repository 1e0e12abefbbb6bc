id: TD_IMS_FILE_0006
summary: A BYE, from sender or receiver, leaves a file half sent, with user B roaming
note: The criteria have ueB inviting and the flow has ueA, so the case ends with the other direction. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: file-stopped, from: ueA, to: ueB, closer: ueA, other: ueB, abort: true}
  - {flow: file-stopped, from: ueA, to: ueB, closer: ueB, other: ueA}
  - {flow: file-stopped, from: ueB, to: ueA, closer: ueB, other: ueA}
checks:
  - {id: TP_IMS_5046_01, use: rcs-5046_01}
  - {id: TP_IMS_5067_01, use: rcs-5067_01}
  - {id: TP_IMS_5097_09, use: rcs-5097_09}
  - id: sequence
    sequence:
      - {use: rcs-a-to-visitor, with: {FLOW: rcs-either-aborts, MEDIA: message}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-caller-aborts, MEDIA: message}}
