id: TP_IMST2_MW_REG_12
summary: A challenge reaches the phone without its keys, and with Security-Server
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
checks:
  - id: challenge
    when: home -> a 401 REGISTER with WWW-Authenticate;ck with WWW-Authenticate;ik
    message: a -> ue1 401 REGISTER
    has: WWW-Authenticate;nonce = $when.WWW-Authenticate;nonce
  - id: no-ck
    when: home -> a 401 REGISTER with WWW-Authenticate;ck with WWW-Authenticate;ik
    message: a -> ue1 401 REGISTER
    lacks: WWW-Authenticate;ck
    rules: [pcscf.remove-keys]
  - id: no-ik
    when: home -> a 401 REGISTER with WWW-Authenticate;ck with WWW-Authenticate;ik
    message: a -> ue1 401 REGISTER
    lacks: WWW-Authenticate;ik
    rules: [pcscf.remove-keys]
  - id: security-server
    when: home -> a 401 REGISTER with WWW-Authenticate;ck with WWW-Authenticate;ik
    message: a -> ue1 401 REGISTER
    has:
      - Security-Server contains ipsec-3gpp
      - Security-Server;alg
      - Security-Server;spi-c
      - Security-Server;spi-s
      - Security-Server;port-c
      - Security-Server;port-s
    rules: [pcscf.security-server]
  - id: sequence
    sequence:
      - home -> a -> ue1 401 REGISTER
