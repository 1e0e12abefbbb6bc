id: TP_IMST2_ISC_INI_05
summary: When an AS is silent and its default handling ends the session, the INVITE gets 408
note: Step 3 is the one that must not occur.
lab:
  a:
    timers.as_ms: 300
    as.1: {name: as-3.ims-a.net, address: 127.10.1.22, external: true}
users:
  user_1@a:
    criteria:
      - {method: INVITE, case: originating, server: $as1.address, handling: terminate}
      - {method: INVITE, case: originating, server: $as2.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: as, answers: {INVITE: ~}}
  as2: {plays: as, address: 127.10.1.22}
steps:
  - {send: INVITE, by: ue1, to: ue2}
  - {expect: INVITE, at: as1}
  - {expect: 408, at: ue1}
  - {never: INVITE, at: as2}
checks:
  - id: session-terminated
    when: a.scscf -> as1 INVITE
    message: a -> ue1 408 INVITE
    rules: [scscf.default-terminate]
  - id: not-forwarded
    when: a.scscf -> as1 INVITE
    never: a.scscf -> as2 INVITE
    rules: [scscf.default-terminate]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 INVITE
      - no as1 -> a final INVITE
      - a -> ue1 408 INVITE
      - no a.scscf -> as2 INVITE
