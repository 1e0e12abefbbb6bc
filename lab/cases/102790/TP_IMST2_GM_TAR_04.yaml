id: TP_IMST2_GM_TAR_04
summary: The callee's re-INVITE gets 100 and reaches the caller
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {flow: reinvite, from: ue2, to: ue1}
checks:
  - id: trying
    when: ue2 -> a subsequent INVITE
    message: a -> ue2 subsequent 100 INVITE
  - id: forwarded
    when: ue2 -> a subsequent INVITE
    message: a -> ue1 subsequent INVITE
    has: CSeq = $when.CSeq
  - id: sequence
    sequence:
      - ue2 -> a subsequent INVITE
      - also a -> ue2 subsequent 100 INVITE
      - a -> ue1 subsequent INVITE
