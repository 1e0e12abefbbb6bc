id: TP_IMST2_GM_STA_04
summary: A 4xx to a MESSAGE reaches its sender
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: MESSAGE, at: ue2}
  - {send: 415, by: ue2, for: MESSAGE}
  - {expect: 415, at: ue1, for: MESSAGE}
checks:
  - id: relayed
    when: ue2 -> a 4xx MESSAGE
    message: a -> ue1 4xx MESSAGE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 4xx MESSAGE
