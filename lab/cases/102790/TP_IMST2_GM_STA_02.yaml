id: TP_IMST2_GM_STA_02
summary: A MESSAGE gets 100, and reaches the receiver with no charging vector
note: A proxy owes a MESSAGE its 100 only when the answer is late (RFC 4320), so the receiver waits and T1 is short
lab:
  a: {timers.t1_ms: 50}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: MESSAGE, at: ue2}
  - {expect: 100, at: ue1}
checks:
  - id: trying
    when: ue1 -> a MESSAGE
    message: a -> ue1 100 MESSAGE
  - id: no-charging-vector
    when: ue1 -> a MESSAGE
    message: a -> ue2 MESSAGE
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - also a -> ue1 100 MESSAGE
      - a -> ue2 MESSAGE
