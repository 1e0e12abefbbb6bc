id: TP_IMST2_GM_TAR_07
summary: The callee's 200 to a re-INVITE reaches the caller, and is acknowledged
note: A proxy only relays the other phone's ACK, so the ACK may come before or after the relayed 200
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue1}
  - {expect: INVITE, at: ue2}
  - {send: 200, by: ue2, for: INVITE}
  - {expect: 200, at: ue1, for: INVITE}
  - {send: ACK, by: ue1}
  - {expect: ACK, at: ue2}
checks:
  - id: relayed
    when: ue2 -> a subsequent 200 INVITE
    message: a -> ue1 subsequent 200 INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: acknowledged
    when: ue2 -> a subsequent 200 INVITE
    message: a -> ue2 ACK
    has: CSeq.number = $when.CSeq.number
  - id: sequence
    sequence:
      - ue2 -> a subsequent 200 INVITE
      - also a -> ue2 ACK
      - a -> ue1 subsequent 200 INVITE
