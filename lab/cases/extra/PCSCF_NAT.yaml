id: PCSCF_NAT
summary: Two phones behind one NAT, with the same private address, each get their own requests
parties:
  ue1: {user: user_1@a, address: "127.10.1.90:40001", via: "127.10.1.99:5060"}
  ue2: {user: user_2@a, address: "127.10.1.90:40002", via: "127.10.1.99:5060"}
steps:
  - {flow: message, from: ue1, to: ue2}
  - {flow: connect, from: ue2, to: ue1}
  - {flow: hang-up, from: ue1, to: ue2}
checks:
  - id: reached
    when: ue1 -> a MESSAGE
    message: a -> ue2 MESSAGE
    has:
      - destination.port = 40002
      - P-Asserted-Identity.uri = $ue1.public
    rules: [pcscf.nat]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 MESSAGE
      - ue2 -> a -> ue1 INVITE
      - ue1 -> a -> ue2 BYE
    rules: [pcscf.nat]
