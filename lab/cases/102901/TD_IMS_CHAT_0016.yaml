id: TD_IMS_CHAT_0016
summary: A fourth user is brought into a group chat by REFER, with user B roaming
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
  ueC: {user: userIM@b, visits: a}
  ueD: userFT@a
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: capabilities, from: ueA, to: ueC}
  - {flow: capabilities, from: ueA, to: ueD}
  - {flow: group-start, by: ueB, first: ueA, second: ueC}
  - {flow: group-talk, by: ueB, first: ueA, second: ueC}
  - {flow: group-add, by: ueB, first: ueA, second: ueC, guest: ueD}
  - {flow: group-end, silent: ueC, next: ueA, last: ueB}
  - {flow: group-start, by: ueB, first: ueA, second: ueC}
  - {flow: group-talk, by: ueB, first: ueA, second: ueC}
  - {flow: group-add, by: ueB, first: ueA, second: ueC, guest: ueD}
  - {flow: group-end, silent: ueC, next: ueB, last: ueA}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-start, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-talk, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-refer, guest: ueD}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-guest-first, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-start, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-talk, guest: ueA}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-refer, guest: ueD}}
      - {use: rcs-group-roaming, with: {STAGE: rcs-group-creator-first, guest: ueA}}
    rules: [as.refer]
