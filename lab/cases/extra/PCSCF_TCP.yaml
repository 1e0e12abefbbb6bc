id: PCSCF_TCP
summary: A phone that registered over TCP is reached on its own connection, and told to stay on TCP
parties:
  ue1: user_1@a
  ue2: {user: user_2@a, transport: tcp, via: "127.10.1.99:5060"}
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {flow: hang-up, from: ue2, to: ue1}
checks:
  - id: same-connection
    given: {register: ue2 -> a last REGISTER}
    message: a -> ue2 INVITE
    has:
      - transport = TCP
      - destination.port = $register.source.port
    rules: [pcscf.nat]
  - id: record-route
    message: a -> ue2 INVITE
    has: Record-Route.1;transport = tcp
    rules: [pcscf.record-route-port]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 INVITE
      - ue2 -> a -> ue1 BYE
