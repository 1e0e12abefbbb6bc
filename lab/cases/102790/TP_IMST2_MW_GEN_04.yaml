id: TP_IMST2_MW_GEN_04
summary: The visited network names itself, by a type 1 IOI, when it relays a registration
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: peer}
checks:
  - id: type-1-ioi
    use: mw-outgoing
    with: {KIND: REGISTER}
    has: P-Charging-Vector;orig-ioi ~ ^Type.?1
    rules: [pcscf.register-ioi]
  - id: sequence
    sequence: [ue1 -> a -> peer REGISTER]
