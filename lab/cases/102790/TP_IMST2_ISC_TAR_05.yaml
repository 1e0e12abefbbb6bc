id: TP_IMST2_ISC_TAR_05
summary: The 200 to a re-INVITE that goes to an AS of the home network keeps the access charging information
note: The P-CSCF supplies the access charging information, since it discards a phone's vector.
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
  - {flow: reinvite, from: ue1, to: ue2}
checks:
  - id: access-charging
    when: a.pcscf -> a.scscf subsequent 200 INVITE with P-Charging-Vector;access-network-charging-info
    message: a.scscf -> as1 subsequent 200 INVITE
    has: P-Charging-Vector;access-network-charging-info
    rules: [scscf.record-route]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 -> a.scscf INVITE
      - a -> ue2 INVITE
      - a -> ue1 200 INVITE
      - ue1 -> a subsequent INVITE
      - ue2 -> a subsequent 200 INVITE
      - a.scscf -> as1 subsequent 200 INVITE
