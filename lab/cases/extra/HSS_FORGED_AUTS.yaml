id: HSS_FORGED_AUTS
summary: An AUTS that was not made with the user's key brings no new challenge
parties:
  ue1: {user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, auth: resync, edit: {Authorization: ['auts="[^"]*"', 'auts="AAAAAAAAAAAAAAAAAAA="']}}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: a.scscf -> a.hss 2nd MAR
    message: a.hss -> a.scscf MAA
    has: Result-Code = 5003
    lacks: SIP-Authenticate
    rules: [hss.verify-auts]
  - id: sequence
    sequence:
      - a -> ue1 401 REGISTER
      - ue1 -> a REGISTER with Authorization;auts
      - a -> ue1 403 REGISTER
