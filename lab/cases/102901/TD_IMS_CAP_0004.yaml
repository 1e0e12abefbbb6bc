id: TD_IMS_CAP_0004
summary: A capability query to a user who has no RCS gets 404
note: The criteria are about PUBLISH and SUBSCRIBE, which the printed flow lacks, so the case ends with them.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPLAIN@b
  visitor: {user: userIM@b, visits: a}
steps:
  - {flow: capabilities-refused, from: ueA, to: ueB, status: 404}
  - {flow: publish, by: visitor}
  - {flow: subscribe, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_13, use: rcs-5097_13}
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5115_08, use: rcs-5115_08-presence}
  - id: sequence
    sequence:
      - {use: rcs-capabilities-refused, with: {STATUS: 404}}
    rules: [as.no-rcs]
