id: TP_IMST2_GM_GEN_01
summary: A MESSAGE of more than 1300 bytes passes between two phones of one network
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: message, from: ue1, to: ue2, size: 1600}
checks:
  - id: large-body
    when: ue1 -> a MESSAGE with body.size > 1300
    message: a -> ue2 MESSAGE
    has: body = $when.body
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 MESSAGE
