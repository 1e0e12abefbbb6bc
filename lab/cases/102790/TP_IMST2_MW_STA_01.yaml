id: TP_IMST2_MW_STA_01
summary: A MESSAGE whose Route is not the Service-Route is refused or corrected
note: Step 2b says Record-Route, but outside a dialog it is the Service-Route that is stored.
lab:
  a: {pcscf.wrong_route: reject}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: MESSAGE, by: ue1, to: peer, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue1}, {never: MESSAGE, at: peer}]
      - [{expect: MESSAGE, at: peer}]
checks:
  - {id: route, use: mw-service-route-policed, with: {METHOD: MESSAGE}}
  - id: sequence
    sequence: [a -> ue1 200 REGISTER, ue1 -> a MESSAGE]
    either:
      - sequence: [ue1 -> a MESSAGE, no a -> peer MESSAGE, a -> ue1 400 MESSAGE]
      - sequence: [ue1 -> a -> peer MESSAGE]
