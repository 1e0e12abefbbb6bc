id: TP_IMST2_GM_SUB_07
summary: A callee who hangs up is told that the other phone has agreed
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue2}
  - {expect: BYE, at: ue1}
  - {send: 200, by: ue1, for: BYE}
  - {expect: 200, at: ue2, for: BYE}
checks:
  - id: relayed
    when: ue1 -> a 200 BYE
    message: a -> ue2 200 BYE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 200 BYE
