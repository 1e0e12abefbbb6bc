id: registration
summary: A phone registers at home by AKA
parties:
  phone: {user: user_2@a, register: false}
steps:
  - {register: phone}
checks:
  - id: keys-stay-in-the-network
    message: a.pcscf -> phone 401 REGISTER
    lacks: [WWW-Authenticate;ck, WWW-Authenticate;ik]
    rules: [pcscf.remove-keys]
  - id: sequence
    sequence:
      - phone -> a.pcscf -> a.icscf -> a.scscf REGISTER
      - a.scscf -> a.icscf -> a.pcscf -> phone 401 REGISTER
      - phone -> a.pcscf -> a.icscf -> a.scscf REGISTER
      - a.scscf -> a.icscf -> a.pcscf -> phone 200 REGISTER
