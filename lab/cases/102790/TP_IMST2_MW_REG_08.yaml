id: TP_IMST2_MW_REG_08
summary: An answer that repeats what was agreed is forwarded without the security headers
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
  - {send: 401, by: home}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: no-security-verify
    when: ue1 -> a REGISTER with Security-Verify with Security-Client
    message: a -> home REGISTER
    lacks: Security-Verify
    rules: [pcscf.security-headers]
  - id: no-security-client
    when: ue1 -> a REGISTER with Security-Verify with Security-Client
    message: a -> home REGISTER
    lacks: Security-Client
    rules: [pcscf.security-headers]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify with Security-Client
      - a -> home REGISTER
