id: TD_IMS_SHARE_0001
summary: A second session carries one-way video during a call, until sender or viewer stops it
note: The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: voice-call, from: ueA, to: ueB}
  - {flow: video, from: ueA, to: ueB, closer: ueA, other: ueB}
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - {flow: video, from: ueA, to: ueB, closer: ueB, other: ueA}
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5097_01, use: rcs-5097_01}
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - {id: TP_IMS_5115_08, use: rcs-5115_08, with: {STATUS: 200}}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-caller-stops, SECOND: rcs-callee-stops, MEDIA: video}}
