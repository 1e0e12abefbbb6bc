id: TP_IMST2_GM_INI_04
summary: The answer to a call is passed back between two phones of one network
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2}
  - {send: 200, by: ue2, for: INVITE}
  - {expect: 200, at: ue1, for: INVITE}
checks:
  - id: relayed
    when: ue2 -> a 200 INVITE
    message: a -> ue1 200 INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 200 INVITE
