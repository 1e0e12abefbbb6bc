id: TP_IMST2_IC_REG_07
summary: The IBCF forbids registration through a network that it does not trust
lab:
  border: ibcf
  a: {peers.ims-b.trusted: false}
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: visited}
  - {expect: 403, at: visited}
checks:
  - id: forbidden
    when: visited -> a REGISTER
    message: a -> visited final REGISTER
    has: status = 403
    rules: [ibcf.register-untrusted]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 403 REGISTER
