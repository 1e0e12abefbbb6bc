id: TP_IMST2_MW_INI_03
summary: An INVITE whose Route is not the Service-Route is refused or corrected
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: ue1, to: peer, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue1}, {never: INVITE, at: peer}]
      - [{expect: INVITE, at: peer}]
checks:
  - {id: route, use: mw-service-route-policed, with: {METHOD: INVITE}}
  - id: sequence
    sequence: [a -> ue1 200 REGISTER, ue1 -> a INVITE]
    either:
      - sequence: [ue1 -> a INVITE, no a -> peer INVITE, a -> ue1 400 INVITE]
      - sequence: [{use: mw-invite-out, with: {KIND: INVITE}}]
