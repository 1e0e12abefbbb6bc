id: PCSCF_FORGED_PROTECTION
summary: A REGISTER that claims to be integrity protected does not take over a user's registration
parties:
  victim: user_1@a
  intruder: {user: user_1@a, address: 127.10.1.99, register: false}
steps:
  - {send: REGISTER, by: intruder, edit: {Authorization: ["^Digest ", 'Digest integrity-protected="yes", ']}}
  - {expect: 401, at: intruder}
checks:
  - id: overwritten
    when: intruder -> a REGISTER with Authorization;integrity-protected = yes
    message: a.pcscf -> a.icscf REGISTER
    has: all Authorization;integrity-protected = no
    rules: [pcscf.integrity-protected]
  - id: sequence
    sequence:
      - intruder -> a REGISTER
      - a -> intruder 401 REGISTER
