id: TD_IMS_MESS_0002
summary: A MESSAGE between users who default to SIP URIs
lab: {border: ibcf}
parties:
  ue_a: user_2@a
  ue_b: user_2@b
steps:
  - {flow: message, from: ue_a, to: ue_b}
checks:
  - {use: charged-request, with: {METHOD: MESSAGE}}
  - {use: charged-response, with: {STATUS: 200, METHOD: MESSAGE}}
  - {use: caller-asserted, with: {ALIAS: $ue_a.tel, METHOD: MESSAGE}}
  - {use: callee-asserted, with: {ALIAS: $ue_b.tel, METHOD: MESSAGE}}
  - id: sequence
    sequence:
      - {use: transaction, with: {THERE: a-to-b, BACK: b-to-a, METHOD: MESSAGE, STATUS: 200}}
