id: SCSCF_WRONG_PASSWORD
summary: A wrong Digest response gets 403, and the HSS is told
parties:
  ue1: {user: user_1@a, auth: digest, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, auth: wrong}
  - {expect: 403, at: ue1}
checks:
  - id: refused
    when: ue1 -> a 2nd REGISTER
    message: a -> ue1 403 REGISTER
    rules: [scscf.verify-response]
  - id: hss-told
    when: ue1 -> a 2nd REGISTER
    message: a.scscf -> a.hss SAR
    has: Server-Assignment-Type = 9
    rules: [scscf.verify-response]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 401 REGISTER
      - ue1 -> a REGISTER
      - a -> ue1 403 REGISTER
