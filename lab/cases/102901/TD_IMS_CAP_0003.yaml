id: TD_IMS_CAP_0003
summary: The other network itself answers OPTIONS, with 480 or 408, while its user is offline
note: The criteria are about PUBLISH and SUBSCRIBE, which the printed flow lacks, so the case ends with them.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, register: false}
  visitor: {user: userIM@b, visits: a}
steps:
  - {flow: capabilities-refused, from: ueA, to: ueB, status: [480, 408]}
  - {flow: publish, by: visitor}
  - {flow: subscribe, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_13, use: rcs-5097_13}
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5115_08, use: rcs-5115_08-presence}
  - id: sequence
    sequence:
      - {use: rcs-capabilities-refused, with: {STATUS: 480|408}}
