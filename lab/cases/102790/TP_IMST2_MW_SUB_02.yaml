id: TP_IMST2_MW_SUB_02
summary: A phone's BYE that leaves the route set is refused or corrected
note: The summary says Service-Route, but within a dialog it is the route set that is stored.
lab:
  a: {pcscf.wrong_route: reject}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {send: BYE, by: ue1, edit: {Route: [$a.scscf.ip, 127.10.1.99]}}
  - either:
      - [{expect: 400, at: ue1}, {never: BYE, at: peer}]
      - [{expect: BYE, at: peer}]
checks:
  - {id: route, use: mw-route-set-policed, with: {METHOD: BYE}}
  - id: sequence
    sequence: [mw-call-out, ue1 -> a BYE]
    either:
      - sequence: [ue1 -> a BYE, no a -> peer BYE, a -> ue1 400 BYE]
      - sequence: [ue1 -> a -> peer BYE]
