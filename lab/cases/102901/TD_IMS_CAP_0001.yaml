id: TD_IMS_CAP_0001
summary: Two users at home exchange capabilities by OPTIONS
note: The criteria are about PUBLISH and SUBSCRIBE, which the printed flow lacks, so the case ends with them.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
  visitor: {user: userIM@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: publish, by: visitor}
  - {flow: subscribe, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_13, use: rcs-5097_13}
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5115_08, use: rcs-5115_08-presence}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-capabilities}}
