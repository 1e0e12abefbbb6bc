id: TD_IMS_MESS_0001
summary: A long MESSAGE keeps its whole body through both IBCFs
note: The criterion is that of V1.1.1.
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: message, from: ue_a, to: ue_b, size: 2000}
checks:
  - id: TP_IMS_4002_01
    when: ue_a -> a MESSAGE with body.size > 1500
    message: a.ibcf -> b.ibcf MESSAGE
    has: [body = $when.body, Via.1.transport = TCP]
    then: b -> ue_b MESSAGE with body = $when.body
  - id: sequence
    sequence:
      - {use: transaction, with: {THERE: a-to-b, BACK: b-to-a, METHOD: MESSAGE, STATUS: 200}}
