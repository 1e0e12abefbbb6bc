id: TD_IMS_PRES_0002
summary: A watcher sees the presence of a user at home once that user has agreed
note: The printed SUBSCRIBE is anonymous and expires at once, which rules out the consent that follows. It is identified and lasting here. TP_IMS_5115_08 is listed but not printed here, and is taken from TD_IMS_PRES_0001.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: watch, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - {id: TP_IMS_5115_08, use: rcs-5115_08-presence}
  - id: sequence
    sequence:
      - {use: rcs-at-home, with: {STAGE: rcs-publish}}
      - {use: rcs-a-to-b, with: {FLOW: rcs-capabilities}}
      - {use: rcs-at-home, with: {STAGE: rcs-watch}}
    rules: [as.presence-consent, as.presence-notify, as.watcher-info]
