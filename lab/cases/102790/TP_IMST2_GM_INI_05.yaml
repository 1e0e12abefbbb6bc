id: TP_IMST2_GM_INI_05
summary: The refusal of a call is passed back between two phones of one network
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2}
  - {send: 486, by: ue2, for: INVITE}
  - {expect: 486, at: ue1, for: INVITE}
checks:
  - id: relayed
    when: ue2 -> a 4xx INVITE
    message: a -> ue1 4xx INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 4xx INVITE
