id: TP_IMST2_IC_REG_04
summary: A 3xx from the only entry point ends the REGISTER with 408 or 504
lab:
  border: hiding
  a:
    peers.ims-b.entry_points: ['sip:127.10.2.14']
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
  - {send: 302, by: home, headers: {Contact: '<sip:127.10.2.99>'}}
  - {expect: [408, 504], at: ue1}
checks:
  - id: time-out
    when: home -> a 3xx REGISTER
    message: a -> ue1 final REGISTER
    has: status = 408 | 504
  - id: sequence
    sequence:
      - ue1 -> a -> home REGISTER
      - home -> a 3xx REGISTER
      - a -> ue1 408|504 REGISTER
