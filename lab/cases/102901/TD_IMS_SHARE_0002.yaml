id: TD_IMS_SHARE_0002
summary: A second session carries one-way video during a call, until sender or viewer stops it, with user B roaming
note: The criteria have ueB inviting and the flow has ueA, so the case ends with the other direction. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: voice-call, from: ueA, to: ueB}
  - {flow: video, from: ueA, to: ueB, closer: ueA, other: ueB}
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - {flow: video, from: ueA, to: ueB, closer: ueB, other: ueA}
  - {flow: voice-ends, from: ueB, to: ueA}
  - {flow: voice-call, from: ueB, to: ueA}
  - {flow: video, from: ueB, to: ueA, closer: ueB, other: ueA}
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5046_01, use: rcs-5046_01}
  - {id: TP_IMS_5110_01, use: rcs-5110_01}
  - id: sequence
    sequence:
      - {use: rcs-a-to-visitor, with: {FLOW: rcs-beside-calls, FIRST: rcs-caller-stops, SECOND: rcs-callee-stops, MEDIA: video}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-caller-stops, MEDIA: video}}
