id: TP_IMST2_ISC_STA_04
summary: When an AS is silent and its default handling continues, the MESSAGE goes to the next AS
note: Both conditions are run; ue1 has SESSION_CONTINUED, and ue3 no default handling.
lab:
  a:
    timers.as_ms: 300
    as.1: {name: as-3.ims-a.net, address: 127.10.1.22, external: true}
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address, handling: continue}
      - {method: MESSAGE, case: originating, server: $as2.address}
  user_3@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address}
      - {method: MESSAGE, case: originating, server: $as2.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  ue3: user_3@a
  as1: {plays: as}
  as2: {plays: as, address: 127.10.1.22}
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: MESSAGE, at: as1}
  - {expect: MESSAGE, at: as2}
  - {send: 200, by: as2}
  - {expect: 200, at: ue1, for: MESSAGE}
  - {send: MESSAGE, by: ue3, to: ue2}
  - {expect: MESSAGE, at: as1}
  - {expect: MESSAGE, at: as2}
  - {send: 200, by: as2}
  - {expect: 200, at: ue3, for: MESSAGE}
checks:
  - id: session-continued
    when: a.scscf -> as1 MESSAGE with From.uri = $ue1.public
    message: a.scscf -> as2 MESSAGE
    has: Call-ID = $when.Call-ID
    rules: [scscf.default-continue]
  - id: no-default-handling
    when: a.scscf -> as1 MESSAGE with From.uri = $ue3.public
    message: a.scscf -> as2 MESSAGE
    has: Call-ID = $when.Call-ID
    rules: [scscf.default-continue]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 MESSAGE
      - no as1 -> a final MESSAGE
      - a.scscf -> as2 MESSAGE
      - a -> ue1 200 MESSAGE
      - ue3 -> a MESSAGE
      - a.scscf -> as1 MESSAGE
      - a.scscf -> as2 MESSAGE
      - a -> ue3 200 MESSAGE
