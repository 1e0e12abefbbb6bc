id: TD_IMS_FILE_0001
summary: A file is sent outside any chat, and its size and hash are checked
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: file, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 200}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-file, MEDIA: message}}
