id: TP_IMST2_ISC_STA_05
summary: When an AS answers 5xx and its default handling ends the session, the phone gets that response
note: Step 3 is the one that must not occur.
lab:
  a:
    as.1: {name: as-3.ims-a.net, address: 127.10.1.22, external: true}
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address, handling: terminate}
      - {method: MESSAGE, case: originating, server: $as2.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: as}
  as2: {plays: as, address: 127.10.1.22}
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: MESSAGE, at: as1}
  - {send: 500, by: as1}
  - {expect: 5xx, at: ue1}
  - {never: MESSAGE, at: as2}
checks:
  - id: session-terminated
    when: as1 -> a.scscf 5xx MESSAGE
    message: a -> ue1 5xx MESSAGE
    rules: [scscf.default-terminate]
  - id: not-forwarded
    when: as1 -> a.scscf 5xx MESSAGE
    never: a.scscf -> as2 MESSAGE
    rules: [scscf.default-terminate]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 MESSAGE
      - as1 -> a.scscf 5xx MESSAGE
      - a -> ue1 5xx MESSAGE
      - no a.scscf -> as2 MESSAGE
