id: TD_IMS_MESS_0005
summary: A MESSAGE to roaming user B
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: {user: user_1@b, visits: a}
steps:
  - {flow: message, from: ue_a, to: ue_b}
checks:
  - {use: reaches-roamer, with: {METHOD: MESSAGE}}
  - {use: roamer-responds, with: {METHOD: MESSAGE}}
  - {use: charged-response, with: {STATUS: 200, METHOD: MESSAGE}}
  - id: sequence
    sequence:
      - {use: transaction, with: {THERE: a-to-roamer, BACK: roamer-to-a, METHOD: MESSAGE, STATUS: 200}}
