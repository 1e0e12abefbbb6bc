id: HSS_SCHEMES
summary: A user who may use only AKA is challenged by AKA, though the phone asks for Digest
users:
  user_1@a: {schemes: aka}
parties:
  ue1: {user: user_1@a, auth: digest, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
checks:
  - id: only-aka
    when: a.scscf -> a.hss MAR
    message: a -> ue1 401 REGISTER
    has: WWW-Authenticate;algorithm = AKAv1-MD5
    rules: [hss.allowed-schemes]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a.hss -> a.scscf MAA
      - a -> ue1 401 REGISTER
