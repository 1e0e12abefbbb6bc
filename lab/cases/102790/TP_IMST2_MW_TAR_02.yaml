id: TP_IMST2_MW_TAR_02
summary: A phone's re-INVITE that leaves the route set is refused or corrected
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {send: INVITE, by: ue1, edit: {Route: [$a.scscf.ip, 127.10.1.99]}}
  - either:
      - [{expect: 400, at: ue1}, {never: INVITE, at: peer}]
      - [{expect: INVITE, at: peer}]
checks:
  - {id: route, use: mw-route-set-policed, with: {METHOD: INVITE}}
  - id: sequence
    sequence: [mw-call-out, ue1 -> a subsequent INVITE]
    either:
      - sequence: [ue1 -> a subsequent INVITE, no a -> peer subsequent INVITE, a -> ue1 400 INVITE]
      - sequence: [{use: mw-invite-out, with: {KIND: subsequent INVITE}}]
