id: TP_IMST2_GM_REG_09
summary: With no IBCF to be reached, a visitor's REGISTER ends in 408 or 504
note: The IBCF is not started, which leaves the P-CSCF with no way into the home network
lab:
  border: hiding
  without: [a.ibcf, b]
  a: {pcscf.security.agreement: "off"}
parties:
  ue1: {user: user_1@b, visits: a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: [408, 504], at: ue1}
checks:
  - id: timed-out
    when: ue1 -> a REGISTER
    message: a -> ue1 408|504 REGISTER
    rules: [pcscf.register-timeout]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a -> ue1 408|504 REGISTER
    rules: [pcscf.register-timeout]
