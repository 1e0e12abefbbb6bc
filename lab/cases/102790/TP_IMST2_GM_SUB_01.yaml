id: TP_IMST2_GM_SUB_01
summary: A BYE for a dialog that does not exist gets 403 and goes no further
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: BYE, by: ue1, to: ue2, headers: {To: "<$ue2.public>;tag=no-such-dialog"}}
  - {expect: 403, at: ue1}
  - {never: BYE, at: ue2}
checks:
  - id: forbidden
    when: ue1 -> a subsequent BYE
    message: a -> ue1 403 BYE
    rules: [pcscf.known-dialog]
  - id: not-forwarded
    when: ue1 -> a subsequent BYE
    never: a -> ue2 BYE
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a subsequent BYE
    never: a.pcscf -> a BYE
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence:
      - ue1 -> a subsequent BYE
      - a -> ue1 403 BYE
      - no a -> ue2 BYE
    rules: [pcscf.known-dialog]
