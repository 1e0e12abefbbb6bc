id: TD_IMS_CAP_0002
summary: A user exchanges capabilities with a roaming one by OPTIONS
note: The criteria are about PUBLISH and SUBSCRIBE, which the printed flow lacks, so the case ends with them.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: publish, by: ueB}
  - {flow: subscribe, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_13, use: rcs-5097_13}
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5115_08, use: rcs-5115_08-presence}
  - id: sequence
    sequence:
      - {use: rcs-a-to-visitor, with: {FLOW: rcs-capabilities}}
