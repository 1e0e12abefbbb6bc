id: TD_IMS_FILE_0004
summary: A file is declined, with user B roaming
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: file-declined, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5046_01, use: rcs-5046_01}
  - {id: TP_IMS_5067_01, use: rcs-5067_01}
  - {id: TP_IMS_5097_09, use: rcs-5097_09}
  - id: sequence
    sequence:
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-declined, MEDIA: message}}
