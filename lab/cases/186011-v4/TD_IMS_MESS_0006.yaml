id: TD_IMS_MESS_0006
summary: A MESSAGE to a user who is not registered fails
note: The excerpt names no status; 480 is that of TS 24.229.
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: {user: user_1@b, register: false}
steps:
  - {send: MESSAGE, by: ue_a, to: ue_b}
  - {expect: 4xx, at: ue_a}
checks:
  - id: unavailable
    when: a.ibcf -> b.ibcf MESSAGE
    message: b.ibcf -> a.ibcf final MESSAGE
    has: status = 480
    rules: [icscf.not-registered]
  - id: sequence
    sequence:
      - ue_a -> a -> a.ibcf -> b.ibcf -> b MESSAGE
      - b -> b.ibcf -> a.ibcf -> a -> ue_a 4xx MESSAGE
