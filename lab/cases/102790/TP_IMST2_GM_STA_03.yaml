id: TP_IMST2_GM_STA_03
summary: The 200 to a MESSAGE reaches its sender
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: MESSAGE, at: ue2}
  - {send: 200, by: ue2, for: MESSAGE}
  - {expect: 200, at: ue1, for: MESSAGE}
checks:
  - id: relayed
    when: ue2 -> a 200 MESSAGE
    message: a -> ue1 200 MESSAGE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 200 MESSAGE
