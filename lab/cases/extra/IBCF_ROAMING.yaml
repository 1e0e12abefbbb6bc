id: IBCF_ROAMING
summary: A roaming user's routes lead through the home IBCF, and no inner node shows in them
lab:
  border: hiding
parties:
  ue1: {user: user_1@b, visits: a}
  ue2: user_2@b
steps:
  - {flow: message, from: ue1, to: ue2}
  - {wait: quiet}
checks:
  - id: service-route
    when: a -> b REGISTER
    message: b -> a 200 REGISTER
    has: Service-Route.1 is b.ibcf
    rules: [ibcf.service-route]
  - id: hidden-path
    when: ue1 -> a REGISTER
    message: a -> b REGISTER
    has: Path.2;tokenized-by = $a.domain
    lacks: Path is a.pcscf
    rules: [ibcf.hide-routes]
  - id: hidden-subscriber
    when: a.pcscf -> a.ibcf SUBSCRIBE
    message: a -> b SUBSCRIBE
    has: [From;tokenized-by, Contact;tokenized-by, P-Asserted-Identity;tokenized-by]
    then: b -> a 200 SUBSCRIBE
    rules: [ibcf.hide-endpoint]
  - id: sequence
    sequence:
      - b -> a 200 REGISTER
      - also a.ibcf -> a.pcscf NOTIFY
      - ue1 -> a -> b -> ue2 MESSAGE
