id: TP_IMST2_GM_TAR_01
summary: An UPDATE for a dialog that does not exist gets 403 and goes no further
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: UPDATE, by: ue1, to: ue2, headers: {To: "<$ue2.public>;tag=no-such-dialog"}}
  - {expect: 403, at: ue1}
  - {never: UPDATE, at: ue2}
checks:
  - id: forbidden
    when: ue1 -> a subsequent UPDATE
    message: a -> ue1 403 UPDATE
    rules: [pcscf.known-dialog]
  - id: not-forwarded
    when: ue1 -> a subsequent UPDATE
    never: a -> ue2 UPDATE
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a subsequent UPDATE
    never: a.pcscf -> a UPDATE
    rules: [pcscf.known-dialog]
  - id: sequence
    sequence:
      - ue1 -> a subsequent UPDATE
      - a -> ue1 403 UPDATE
      - no a -> ue2 UPDATE
    rules: [pcscf.known-dialog]
