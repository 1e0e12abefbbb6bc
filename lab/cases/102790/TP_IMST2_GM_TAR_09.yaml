id: TP_IMST2_GM_TAR_09
summary: The callee's 4xx to a re-INVITE reaches the caller
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue1}
  - {expect: INVITE, at: ue2}
  - {send: 488, by: ue2, for: INVITE}
  - {expect: 488, at: ue1, for: INVITE}
checks:
  - id: relayed
    when: ue2 -> a subsequent 4xx INVITE
    message: a -> ue1 subsequent 4xx INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 subsequent 4xx INVITE
