id: SCSCF_SERVED_USER
summary: Each server is told whom it serves and on which side, and nobody else is
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address}
  user_2@a:
    criteria:
      - {method: MESSAGE, case: terminating, server: $as1.address}
parties:
  ue1: user_1@a
  ue2: user_2@a
  as1: {plays: proxy}
steps:
  - {flow: message, from: ue1, to: ue2}
checks:
  - id: originating
    message: a.scscf -> as1 MESSAGE
    has:
      - P-Served-User = $ue1.public
      - P-Served-User;sescase = orig
      - P-Served-User;regstate = reg
    rules: [scscf.served-user]
  - id: terminating
    message: a.scscf -> as1 2nd MESSAGE
    has:
      - P-Served-User = $ue2.public
      - P-Served-User;sescase = term
    rules: [scscf.served-user]
  - id: no-further
    when: as1 -> a.scscf MESSAGE with P-Served-User
    message: a.scscf -> a.icscf MESSAGE
    lacks: P-Served-User
    rules: [scscf.served-user]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.scscf -> as1 -> a.scscf -> a.icscf -> a.scscf -> as1 -> a.scscf -> a.pcscf -> ue2 MESSAGE
