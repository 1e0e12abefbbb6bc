id: ICSCF_REGISTER_URI
summary: A REGISTER reaches the S-CSCF under that S-CSCF's URI
parties:
  ue1: {user: user_1@a, register: false}
steps:
  - {register: ue1}
checks:
  - id: request-uri
    when: a.pcscf -> a.icscf REGISTER
    message: a.icscf -> a.scscf REGISTER
    has: Request-URI is a.scscf
    rules: [icscf.register-uri]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a.icscf -> a.hss UAR
      - a.icscf -> a.scscf REGISTER
      - a -> ue1 200 REGISTER
