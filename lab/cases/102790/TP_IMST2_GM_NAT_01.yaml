id: TP_IMST2_GM_NAT_01
summary: An offer of IPsec from behind a NAT is ignored if it lacks UDP encapsulation
note: The offer has no tunnel mode, as the purpose says
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false, via: 192.168.7.2}
steps:
  - {send: REGISTER, by: ue1}
  - {never: 4xx, at: ue1}
checks:
  - id: no-answer
    when: ue1 -> a REGISTER with Security-Client with Via.1.host = 192.168.7.2 without Security-Client contains UDP-enc-tun
    never: a -> ue1 final REGISTER
    rules: [pcscf.security-nat]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Client with Via.1.host = 192.168.7.2 without Security-Client contains UDP-enc-tun
      - no a -> ue1 final REGISTER
    rules: [pcscf.security-nat]
