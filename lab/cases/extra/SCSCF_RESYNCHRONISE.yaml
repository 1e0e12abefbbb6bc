id: SCSCF_RESYNCHRONISE
summary: A SIM whose sequence number is out of step registers after AUTS has gone to the HSS
parties:
  ue1: {user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, auth: resync}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1}
  - {expect: 200, at: ue1, for: REGISTER}
checks:
  - id: auts-to-hss
    when: ue1 -> a REGISTER with Authorization;auts
    message: a.scscf -> a.hss MAR
    has: SIP-Authorization
    rules: [scscf.resynchronise]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Authorization;auts
      - a.scscf -> a.hss MAR
      - a -> ue1 401 REGISTER
      - ue1 -> a REGISTER
      - a -> ue1 200 REGISTER
