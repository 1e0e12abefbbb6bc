id: TP_IMST2_ISC_INI_04
summary: A foreign AS sees the vector of a call's 200, but not its access charging part
note: The P-CSCF supplies the access charging information, since it discards a phone's vector.
lab:
  a:
    as.0.home: false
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
  - id: no-access-charging
    when: a.pcscf -> a.scscf 200 INVITE with P-Charging-Vector;access-network-charging-info
    message: a.scscf -> as1 200 INVITE
    has: P-Charging-Vector
    lacks: P-Charging-Vector;access-network-charging-info
    rules: [scscf.strip-access-charging]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 -> a.scscf INVITE
      - a -> ue2 INVITE
      - ue2 -> a 200 INVITE
      - a.scscf -> as1 200 INVITE
