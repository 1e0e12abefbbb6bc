id: TP_IMST2_GM_SUB_05
summary: The callee's BYE reaches the caller with no charging vector
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {flow: hang-up, from: ue2, to: ue1}
checks:
  - id: no-charging-vector
    when: ue2 -> a BYE
    message: a -> ue1 BYE
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 BYE
