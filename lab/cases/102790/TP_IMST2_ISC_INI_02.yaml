id: TP_IMST2_ISC_INI_02
summary: A 200 that goes to an AS of the home network has the charging function addresses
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
  - id: charging-addresses
    when: ue2 -> a 200 INVITE
    message: a.scscf -> as1 200 INVITE
    has: P-Charging-Function-Addresses
    rules: [scscf.charging-addresses]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 -> a.scscf INVITE
      - a -> ue2 INVITE
      - ue2 -> a 200 INVITE
      - a.scscf -> as1 200 INVITE
