id: TP_IMST2_GM_TAR_05
summary: The callee's 180 to a re-INVITE reaches the caller
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue1}
  - {expect: INVITE, at: ue2}
  - {send: 180, by: ue2, for: INVITE}
  - {expect: 180, at: ue1, for: INVITE}
checks:
  - id: relayed
    when: ue2 -> a subsequent 180 INVITE
    message: a -> ue1 subsequent 180 INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 subsequent 180 INVITE
