id: TP_IMST2_ISC_TAR_02
summary: A re-INVITE that goes to an AS of the home network keeps the access network and charging information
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
  - id: access-network
    when: ue1 -> a subsequent INVITE
    message: a.scscf -> as1 subsequent INVITE
    has: P-Access-Network-Info
    rules: [scscf.record-route]
  - id: access-charging
    when: ue1 -> a subsequent INVITE
    message: a.scscf -> as1 subsequent INVITE
    has: P-Charging-Vector;access-network-charging-info
    rules: [scscf.record-route]
  - {id: trying, use: mw-trying-to-phone, with: {KIND: subsequent INVITE}}
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a.scscf -> as1 -> a.scscf INVITE
      - a -> ue2 INVITE
      - a -> ue1 200 INVITE
      - ue1 -> a subsequent INVITE
      - also a -> ue1 subsequent 100 INVITE
      - a.scscf -> as1 subsequent INVITE
