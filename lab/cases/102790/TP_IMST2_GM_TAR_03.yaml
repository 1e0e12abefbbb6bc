id: TP_IMST2_GM_TAR_03
summary: The caller's re-INVITE gets 100 and reaches the callee
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {flow: reinvite, from: ue1, to: ue2}
checks:
  - id: trying
    when: ue1 -> a subsequent INVITE
    message: a -> ue1 subsequent 100 INVITE
  - id: forwarded
    when: ue1 -> a subsequent INVITE
    message: a -> ue2 subsequent INVITE
    has: CSeq = $when.CSeq
  - id: sequence
    sequence:
      - ue1 -> a subsequent INVITE
      - also a -> ue1 subsequent 100 INVITE
      - a -> ue2 subsequent INVITE
