id: TP_IMST2_MW_REG_01
summary: A visitor's REGISTER gains Path, Require, a charging vector and the visited network
note: Path names the P-CSCF under test, not the peer's
lab:
  a:
    pcscf.security.agreement: required
    pcscf.visited_network: visited.example
parties:
  ue1: {user: user_1@b, visits: a, sec-agree: true, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: REGISTER, at: home}
checks:
  - id: path
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has:
      - Path.1 is a.pcscf
      - Path.1.scheme = sip
    rules: [pcscf.path]
  - id: require-path
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has: Require = path
    rules: [pcscf.require-path]
  - id: icid
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has: P-Charging-Vector;icid-value ~ .
    rules: [pcscf.icid]
  - id: orig-ioi
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has:
      - P-Charging-Vector;orig-ioi ~ ^Type.?1
      - P-Charging-Vector;orig-ioi contains $a.ioi
    rules: [pcscf.register-ioi]
  - id: no-term-ioi
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    lacks: P-Charging-Vector;term-ioi
  - id: visited-network
    when: ue1 -> a REGISTER
    message: a -> home REGISTER
    has: P-Visited-Network-ID contains visited.example
    rules: [pcscf.visited-network]
  - id: sequence
    sequence:
      - ue1 -> a -> home REGISTER
