id: TP_IMST2_MW_REG_09
summary: A REGISTER over the established association is forwarded without the security headers
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: home}
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: no-security-verify
    when: ue1 -> a 2nd REGISTER with Security-Verify with Security-Client
    message: a -> home REGISTER
    lacks: Security-Verify
    rules: [pcscf.security-headers]
  - id: no-security-client
    when: ue1 -> a 2nd REGISTER with Security-Verify with Security-Client
    message: a -> home REGISTER
    lacks: Security-Client
    rules: [pcscf.security-headers]
  - id: sequence
    sequence:
      - ue1 -> a 2nd REGISTER with Security-Verify with Security-Client
      - a -> home REGISTER
