id: HSS_ROAMING
summary: A user who may not roam is refused in the other network
users:
  user_1@a: {roaming: false}
parties:
  ue1: {user: user_1@a, visits: b, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: a.icscf -> a.hss UAR
    message: a.hss -> a.icscf UAA
    has: Experimental-Result-Code = 5004
    never: a.icscf -> a.scscf REGISTER
    rules: [hss.roaming]
  - id: sequence
    sequence:
      - ue1 -> pcscf REGISTER
      - a.icscf -> a.hss UAR
      - pcscf -> ue1 403 REGISTER
