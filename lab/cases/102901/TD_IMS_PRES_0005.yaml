id: TD_IMS_PRES_0005
summary: A watcher sees a user at home through its resource list server
note: The printed SUBSCRIBE is anonymous and expires at once, yet it is authorised and notified twice. It is identified and lasting here.
lab: {border: ibcf, both: {peers.0.access_charging_info: true}}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: watch-list, from: ueA, to: ueB}
  - {flow: connect, from: ueA, to: ueB}
  - {flow: hang-up, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5313_01, use: rcs-5313_01}
  - id: sequence
    sequence:
      - {use: rcs-at-home, with: {STAGE: rcs-publish}}
      - rcs-watch-list
    rules: [as.resource-list]
