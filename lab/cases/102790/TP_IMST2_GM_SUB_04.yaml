id: TP_IMST2_GM_SUB_04
summary: The caller's BYE reaches the callee with no charging vector
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {flow: hang-up, from: ue1, to: ue2}
checks:
  - id: no-charging-vector
    when: ue1 -> a BYE
    message: a -> ue2 BYE
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 BYE
