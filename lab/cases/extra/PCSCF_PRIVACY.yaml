id: PCSCF_PRIVACY
summary: An identity that asks for privacy crosses the network, but is not shown to the other phone
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: message, from: ue1, to: ue2, headers: {Privacy: id}, answer-headers: {Privacy: id}}
checks:
  - id: request
    when: a.scscf -> a.pcscf MESSAGE with P-Asserted-Identity
    message: a -> ue2 MESSAGE
    lacks: P-Asserted-Identity
    rules: [pcscf.privacy]
  - id: response
    when: a.scscf -> a.pcscf 200 MESSAGE with P-Asserted-Identity
    message: a -> ue1 200 MESSAGE
    lacks: P-Asserted-Identity
    rules: [pcscf.privacy]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 MESSAGE
      - ue2 -> a -> ue1 200 MESSAGE
