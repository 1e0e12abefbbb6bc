id: HSS_BORROWED_IDENTITY
summary: One user's private identity cannot register another's public one
parties:
  ue1: {user: user_1@a, private: user_2_priv@ims-a.net, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: a.icscf -> a.hss UAR
    message: a.hss -> a.icscf UAA
    has: Experimental-Result-Code = 5002
    never: a.icscf -> a.scscf REGISTER
    rules: [hss.identities-match]
  - id: sequence
    sequence:
      - ue1 -> pcscf REGISTER
      - a.icscf -> a.hss UAR
      - pcscf -> ue1 403 REGISTER
