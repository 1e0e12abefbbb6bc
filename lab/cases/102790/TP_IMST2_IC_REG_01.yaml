id: TP_IMST2_IC_REG_01
summary: The IBCF turns to another entry point when a registration is redirected
lab:
  border: hiding
  a:
    peers.ims-b.entry_points: ['sip:127.10.2.14', 'sip:127.10.2.12']
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  home: {plays: network, user: user_1@b}
  second: {plays: network, user: user_1@b, address: 127.10.2.12}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
  - {send: 302, by: home, headers: {Contact: '<sip:127.10.2.99>'}}
  - {expect: REGISTER, at: second}
checks:
  - id: second-entry-point
    when: home -> a 3xx REGISTER
    message: a -> second REGISTER
    has: Call-ID = $when.Call-ID
    rules: [ibcf.next-entry-point]
  - id: sequence
    sequence:
      - ue1 -> a -> home REGISTER
      - home -> a 3xx REGISTER
      - a -> second REGISTER
