id: TP_IMST2_ISC_STA_09
summary: An AS takes the messages of a user who is away
users:
  user_2@a:
    criteria:
      - {method: MESSAGE, case: terminating_unregistered, server: $as1.address}
parties:
  ue1: user_1@a
  ue2: {user: user_2@a, register: false}
  as1: {plays: as}
steps:
  - {flow: message, from: ue1, to: as1, dial: $ue2.public}
checks:
  - id: to-server
    when: ue1 -> a MESSAGE
    message: a.scscf -> as1 MESSAGE
    has: Request-URI = $when.Request-URI
    rules: [scscf.filter-criteria]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 MESSAGE
