id: TP_IMST2_GM_TAR_08
summary: The caller's 200 to a re-INVITE reaches the callee, and is acknowledged
note: A proxy only relays the other phone's ACK, so the ACK may come before or after the relayed 200
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue2}
  - {expect: INVITE, at: ue1}
  - {send: 200, by: ue1, for: INVITE}
  - {expect: 200, at: ue2, for: INVITE}
  - {send: ACK, by: ue2}
  - {expect: ACK, at: ue1}
checks:
  - id: relayed
    when: ue1 -> a subsequent 200 INVITE
    message: a -> ue2 subsequent 200 INVITE
    has:
      - status = $when.status
      - CSeq = $when.CSeq
      - To = $when.To
  - id: acknowledged
    when: ue1 -> a subsequent 200 INVITE
    message: a -> ue1 ACK
    has: CSeq.number = $when.CSeq.number
  - id: sequence
    sequence:
      - ue1 -> a subsequent 200 INVITE
      - also a -> ue1 ACK
      - a -> ue2 subsequent 200 INVITE
