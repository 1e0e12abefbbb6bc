id: ICSCF_REGISTER_UNTRUSTED
summary: An untrusted network's P-CSCF cannot register a user
lab:
  a: {peers.ims-b.trusted: false}
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 403, at: visited}
checks:
  - id: refused
    when: visited -> a REGISTER
    message: a -> visited 403 REGISTER
    never: a.icscf -> a.hss UAR
    rules: [icscf.register-untrusted]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 403 REGISTER
