id: HSS_BARRED
summary: A user whose identities are all barred cannot register
users:
  user_1@a: {barred: true}
parties:
  ue1: {user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: a.icscf -> a.hss UAR
    message: a.hss -> a.icscf UAA
    has: Result-Code = 5003
    never: a.icscf -> a.scscf REGISTER
    rules: [hss.barred-set]
  - id: sequence
    sequence:
      - ue1 -> pcscf REGISTER
      - a.icscf -> a.hss UAR
      - pcscf -> ue1 403 REGISTER
