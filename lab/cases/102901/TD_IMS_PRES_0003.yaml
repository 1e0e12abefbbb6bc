id: TD_IMS_PRES_0003
summary: A watcher who is not allowed learns nothing
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: consent, by: ueB, watcher: ueA, allow: false}
  - {flow: publish, by: ueB}
  - {flow: capabilities, from: ueA, to: ueB}
  - send: SUBSCRIBE
    by: ueA
    to: ueB
    expires: 0
    headers: {Event: presence, Privacy: id}
    edit: {From: ["^[^>]*>", "<sip:anonymous@anonymous.invalid>"]}
  - {expect: [2xx, 4xx], at: ueA, for: SUBSCRIBE}
  - {wait: quiet}
checks:
  - {id: TP_IMS_5108_07, use: rcs-5108_07}
  - id: sequence
    sequence:
      - {use: rcs-at-home, with: {STAGE: rcs-publish}}
      - {use: rcs-a-to-b, with: {FLOW: rcs-capabilities}}
      - ueA -> a -> a.ibcf -> b.ibcf -> b -> b.as SUBSCRIBE with Event = presence
      - no any -> ueA NOTIFY with xml.basic = open
      - b.as -> b -> b.ibcf -> a.ibcf -> a -> ueA 2xx|4xx SUBSCRIBE
    rules: [as.presence-consent]
