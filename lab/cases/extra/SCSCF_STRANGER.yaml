id: SCSCF_STRANGER
summary: A stranger who goes straight to the S-CSCF reaches nobody
parties:
  ue1: user_1@a
  stranger: {user: user_2@b, register: false, next-hop: $a.scscf}
steps:
  - {send: MESSAGE, by: stranger, to: ue1, headers: {Route: ~}}
  - {expect: 403, at: stranger}
  - {never: MESSAGE, at: ue1}
checks:
  - id: refused
    when: stranger -> a.scscf MESSAGE
    message: a.scscf -> stranger 403 MESSAGE
    never: a -> ue1 MESSAGE
    rules: [scscf.stranger]
  - id: sequence
    sequence:
      - stranger -> a.scscf MESSAGE
      - a.scscf -> stranger 403 MESSAGE
