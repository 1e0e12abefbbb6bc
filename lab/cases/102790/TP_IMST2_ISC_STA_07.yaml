id: TP_IMST2_ISC_STA_07
summary: The sender of a MESSAGE gets the answer of an AS that takes it itself
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: as}
steps:
  - {flow: message, from: ue1, to: as1, dial: $ue2.public}
  - {never: MESSAGE, at: ue2}
checks:
  - id: relayed
    when: as1 -> a.scscf 200 MESSAGE
    message: a -> ue1 200 MESSAGE
    has: To = $when.To
    rules: [scscf.filter-criteria]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 MESSAGE
      - as1 -> a.scscf 200 MESSAGE
      - a -> ue1 200 MESSAGE
