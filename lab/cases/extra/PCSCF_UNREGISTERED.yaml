id: PCSCF_UNREGISTERED
summary: A sender who has not registered gets 403, and its request goes no further
parties:
  ue1: {user: user_1@a, register: false}
  ue2: user_2@a
steps:
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: 403, at: ue1}
  - {never: MESSAGE, at: ue2}
checks:
  - id: not-forwarded
    when: ue1 -> a MESSAGE
    never: a.pcscf -> any MESSAGE
    rules: [pcscf.registered-only]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a -> ue1 403 MESSAGE
