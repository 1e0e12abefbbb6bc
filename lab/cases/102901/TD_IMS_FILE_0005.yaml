id: TD_IMS_FILE_0005
summary: A BYE, from sender or receiver, leaves a file half sent
note: The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: file-stopped, from: ueA, to: ueB, closer: ueA, other: ueB, abort: true}
  - {flow: file-stopped, from: ueA, to: ueB, closer: ueB, other: ueA}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 200}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-either-aborts, MEDIA: message}}
