id: TP_IMST2_ISC_GEN_02
summary: The 200 to a MESSAGE that goes back through an AS has a type 3 IOI
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: proxy}
steps:
  - {flow: message, from: ue1, to: ue2}
checks:
  - id: type-3-ioi
    when: ue2 -> a 200 MESSAGE
    message: a.scscf -> as1 200 MESSAGE
    has: P-Charging-Vector;term-ioi ~ ^Type.?3
    rules: [scscf.server-ioi]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 -> a.scscf MESSAGE
      - a -> ue2 MESSAGE
      - ue2 -> a 200 MESSAGE
      - a.scscf -> as1 -> a.scscf 200 MESSAGE
      - a -> ue1 200 MESSAGE
