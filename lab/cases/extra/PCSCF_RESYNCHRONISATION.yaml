id: PCSCF_RESYNCHRONISATION
summary: Security agreement survives a resynchronisation and a later re-authentication, over TCP
parties:
  ue1: {user: user_1@a, sec-agree: true, transport: tcp, register: false}
  ue2: user_2@a
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1, auth: resync, protected: false}
  - {expect: 401, at: ue1}
  - {send: REGISTER, by: ue1}
  - {expect: 200, at: ue1, for: REGISTER}
  - {flow: connect, from: ue2, to: ue1}
  - {reauthenticate: ue1}
  - {register: ue1}
  - {flow: hang-up, from: ue2, to: ue1}
checks:
  - id: offered-again
    when: ue1 -> a REGISTER with Authorization;auts
    message: a -> ue1 401 REGISTER
    has: Security-Server;spi-s
    rules: [pcscf.security-server]
  - id: new-association
    given: {challenge: a -> ue1 3rd 401 REGISTER, invite: a -> ue1 INVITE}
    message: a -> ue1 BYE
    has:
      - source.port = $challenge.Security-Server;port-c
      - transport = TCP
    lacks: source.port = $invite.source.port
    rules: [pcscf.security-server]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Authorization;auts
      - a -> ue1 401 REGISTER
      - a -> ue1 200 REGISTER
      - a -> ue1 INVITE
      - a -> ue1 401 REGISTER
      - a -> ue1 200 REGISTER
      - a -> ue1 BYE
      - a -> ue2 200 BYE
