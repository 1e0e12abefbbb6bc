id: PCSCF_VISITED_IOI
summary: A visitor's request names the visited network with a type 1 IOI
parties:
  ue1: {user: user_1@b, visits: a}
  ue2: user_2@b
steps:
  - {flow: message, from: ue1, to: ue2}
checks:
  - id: orig-ioi
    when: ue1 -> a MESSAGE
    message: a.pcscf -> b MESSAGE
    has: P-Charging-Vector;orig-ioi = Type 1 $a.ioi
    rules: [pcscf.request-ioi]
  - id: sequence
    sequence:
      - ue1 -> a -> b -> ue2 MESSAGE
