id: TD_IMS_CALL_0024
summary: An ordinary call, with both networks hiding their topology
note: The phone's own Via is not hidden (TS 24.229 5.10.4.2).
lab: {border: hiding}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: call, from: ue_a, to: ue_b}
checks:
  - id: request-hidden
    when: a -> a.ibcf initial INVITE
    message: a.ibcf -> b.ibcf initial INVITE
    has:
      - Via.1 is a.ibcf
      - Via.2;tokenized-by = $a.domain
      - Record-Route.1 is a.ibcf
      - all Record-Route.rest;tokenized-by = $a.domain
    lacks: [Via is a.scscf, Via is a.pcscf, P-Charging-Function-Addresses]
    rules: [ibcf.hide-via, ibcf.hide-routes, ibcf.record-route]
  - id: response-hidden
    message: b.ibcf -> a.ibcf every initial 180|200 INVITE
    has: Record-Route;tokenized-by = $b.domain
    lacks: [Record-Route is b.scscf, Record-Route is b.pcscf]
    rules: [ibcf.hide-routes]
  - id: subsequent-requests-hidden
    message: a.ibcf -> b.ibcf every PRACK|ACK|BYE
    has: [Via.1 is a.ibcf, Via.2;tokenized-by = $a.domain]
    lacks: [Via is a.scscf, Via is a.pcscf]
    rules: [ibcf.hide-via]
  - id: restored
    given: {sent: a.scscf -> a.ibcf initial INVITE}
    message: a.ibcf -> a.scscf initial 200 INVITE
    has: [Via == $sent.Via, Record-Route includes $sent.Record-Route]
    rules: [ibcf.restore]
  - use: only-between-ibcfs
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: a-to-b, BACK: b-to-a}}
