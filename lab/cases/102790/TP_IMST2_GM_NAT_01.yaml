id: TP_IMST2_GM_NAT_01
summary: An offer of IPsec from behind a NAT is ignored if it lacks UDP encapsulation
note: The offer has no tunnel mode, as the purpose says
lab:
  a: {pcscf.security.agreement: required}
parties:
  ue1: {user: user_1@a, sec-agree: true, register: false, via: 192.168.7.2}
  ue2: {user: user_2@a, sec-agree: true, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {send: REGISTER, by: ue2}
  - {expect: 401, at: ue2}
  - {never: 4xx, at: ue1}
checks:
  - id: no-answer
    when: ue1 -> a REGISTER with Security-Client with Via.1.host = 192.168.7.2 without Security-Client contains UDP-enc-tun
    never: a -> ue1 final REGISTER
    rules: [pcscf.security-nat]
  - id: answered-without-nat
    note: Beyond the table. It tells this silence from that of a P-CSCF which answers nobody
    when: ue2 -> a REGISTER with Security-Client without Security-Client contains UDP-enc-tun
    message: a -> ue2 401 REGISTER
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Security-Client with Via.1.host = 192.168.7.2 without Security-Client contains UDP-enc-tun
      - no a -> ue1 final REGISTER
    rules: [pcscf.security-nat]
