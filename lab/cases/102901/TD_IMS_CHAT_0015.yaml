id: TD_IMS_CHAT_0015
summary: A fourth user is brought into a group chat by REFER
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
  ueC: userIM@b
  ueD: userFT@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: capabilities, from: ueA, to: ueC}
  - {flow: capabilities, from: ueA, to: ueD}
  - {flow: group-start, by: ueA, first: ueB, second: ueC}
  - {flow: group-talk, by: ueA, first: ueB, second: ueC}
  - {flow: group-add, by: ueA, first: ueB, second: ueC, guest: ueD}
  - {flow: group-end, silent: ueC, next: ueB, last: ueA}
  - {flow: group-start, by: ueA, first: ueB, second: ueC}
  - {flow: group-talk, by: ueA, first: ueB, second: ueC}
  - {flow: group-add, by: ueA, first: ueB, second: ueC, guest: ueD}
  - {flow: group-end, silent: ueC, next: ueA, last: ueB}
  - {flow: withdraw, from: ueA, to: ueB}
checks:
  - {id: TP_IMS_5107_03, use: rcs-5107_03}
  - id: sequence
    sequence:
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-start, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-talk, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-refer, guest: ueD}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-guest-first, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-start, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-talk, guest: ueB}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-refer, guest: ueD}}
      - {use: rcs-group-at-home, with: {STAGE: rcs-group-creator-first, guest: ueB}}
    rules: [as.refer]
