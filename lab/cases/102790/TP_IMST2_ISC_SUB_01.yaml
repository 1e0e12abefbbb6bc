id: TP_IMST2_ISC_SUB_01
summary: An untrusted AS learns nothing of the caller's access from the ACK
lab:
  a:
    as.0.trusted: false
users:
  user_1@a:
    criteria:
      - {method: INVITE, case: originating, server: $as1.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: proxy}
steps:
  - {flow: connect, from: ue1, to: ue2}
checks:
  - id: no-access-network
    when: ue1 -> a ACK with P-Access-Network-Info
    message: a.scscf -> as1 ACK
    lacks: P-Access-Network-Info
    rules: [scscf.strip-access-info]
  - id: no-access-charging
    when: ue1 -> a ACK
    message: a.scscf -> as1 ACK
    has: P-Charging-Vector
    lacks: P-Charging-Vector;access-network-charging-info
    rules: [scscf.strip-access-charging]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 -> a.scscf INVITE
      - a -> ue2 INVITE
      - a -> ue1 200 INVITE
      - ue1 -> a ACK
      - a.scscf -> as1 ACK
