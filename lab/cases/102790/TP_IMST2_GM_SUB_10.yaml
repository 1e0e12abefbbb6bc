id: TP_IMST2_GM_SUB_10
summary: A request in a dialog that is being released gets 481
note: The table has a phone begin the release, not the P-CSCF. Its step 3 is read as the 200 to that first BYE
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue2}
  - {expect: BYE, at: ue1}
  - {send: BYE, by: ue1}
  - {expect: 481, at: ue1}
  - {send: 200, by: ue1, for: BYE}
  - {expect: 200, at: ue2, for: BYE}
checks:
  - id: no-such-call
    when: ue1 -> a BYE
    message: a -> ue1 481 BYE
    never: a -> ue2 BYE
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a BYE
    never: a.pcscf -> a BYE
    rules: [pcscf.released-dialog]
  - id: release-completes
    when: ue1 -> a 200 BYE
    message: a -> ue2 200 BYE
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 BYE
      - ue1 -> a BYE
      - a -> ue1 481 BYE
      - ue1 -> a -> ue2 200 BYE
