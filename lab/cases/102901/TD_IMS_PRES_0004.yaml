id: TD_IMS_PRES_0004
summary: A watcher sees a user who is roaming through its resource list server
note: The printed SUBSCRIBE is anonymous and expires at once, yet it is authorised and notified twice. It is identified and lasting here.
lab: {border: ibcf, both: {peers.0.access_charging_info: true}}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
steps:
  - {flow: watch-list, from: ueA, to: ueB}
  - {flow: connect, from: ueA, to: ueB}
  - {flow: hang-up, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5097_13, use: rcs-5097_13}
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5313_01, use: rcs-5313_01}
  - id: sequence
    sequence:
      - {use: rcs-roaming, with: {STAGE: rcs-publish}}
      - rcs-watch-list
    rules: [as.resource-list]
