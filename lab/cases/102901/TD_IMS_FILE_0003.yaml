id: TD_IMS_FILE_0003
summary: A file is declined
note: The third criterion names a 200, which a declined session does not have. It judges the 603.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: file-declined, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 603}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-declined, MEDIA: message}}
