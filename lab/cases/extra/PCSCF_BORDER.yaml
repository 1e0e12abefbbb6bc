id: PCSCF_BORDER
summary: With a border, a visitor's traffic leaves the visited network only through its IBCF
lab:
  border: ibcf
parties:
  ue1: {user: user_1@b, visits: a}
  ue2: user_2@b
steps:
  - {flow: message, from: ue1, to: ue2}
  - {wait: quiet}
checks:
  - id: through-ibcf
    when: ue1 -> a REGISTER
    message: a.pcscf -> a.ibcf REGISTER
    never: a.pcscf -> b any
    rules: [pcscf.border]
  - id: sequence
    sequence:
      - a.pcscf -> a.ibcf -> b REGISTER
      - also a.pcscf -> a.ibcf SUBSCRIBE
      - a.pcscf -> a.ibcf -> b MESSAGE
      - b -> ue2 MESSAGE
    rules: [pcscf.border]
