id: TP_IMST2_GM_REG_06
summary: A registered phone's protected REGISTER gets 403 if it names another private identity
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false}
steps:
  - {register: ue1}
  - {send: REGISTER, by: ue1, edit: {Authorization: ['username="[^"]*"', 'username="user_2_priv@$ue1.domain"']}}
  - {expect: 403, at: ue1, for: REGISTER}
checks:
  - id: refused
    when: ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
    message: a -> ue1 403 REGISTER
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
    never: a.pcscf -> a.icscf REGISTER
    rules: [pcscf.security-identity]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Verify with Authorization;username = user_2_priv@$ue1.domain
      - a -> ue1 403 REGISTER
