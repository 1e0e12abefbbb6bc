id: TP_IMST2_GM_SUB_06
summary: A caller who hangs up is told that the other phone has agreed
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue1}
  - {expect: BYE, at: ue2}
  - {send: 200, by: ue2, for: BYE}
  - {expect: 200, at: ue1, for: BYE}
checks:
  - id: relayed
    when: ue2 -> a 200 BYE
    message: a -> ue1 200 BYE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 200 BYE
