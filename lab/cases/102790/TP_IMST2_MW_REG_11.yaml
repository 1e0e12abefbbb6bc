id: TP_IMST2_MW_REG_11
summary: A REGISTER over the established association for another private identity gets 403
note: The forwarded REGISTER of the table must not occur
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: home}
  - {send: REGISTER, by: ue1, edit: {Authorization: ['username="[^"]*"', 'username="user_2_priv@$ue1.domain"']}}
  - {expect: 403, at: ue1, for: REGISTER}
  - {never: REGISTER, at: home}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
    message: a -> ue1 403 REGISTER
    rules: [pcscf.security-identity]
  - id: not-forwarded
    when: ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
    never: a -> home REGISTER
    rules: [pcscf.security-identity]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
      - no a -> home REGISTER
      - a -> ue1 403 REGISTER
