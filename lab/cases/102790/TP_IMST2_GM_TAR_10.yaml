id: TP_IMST2_GM_TAR_10
summary: The caller's 4xx to a re-INVITE reaches the callee
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue2}
  - {expect: INVITE, at: ue1}
  - {send: 488, by: ue1, for: INVITE}
  - {expect: 488, at: ue2, for: INVITE}
checks:
  - id: relayed
    when: ue1 -> a subsequent 4xx INVITE
    message: a -> ue2 subsequent 4xx INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 subsequent 4xx INVITE
