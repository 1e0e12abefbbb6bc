id: TD_IMS_MESS_0003
summary: A MESSAGE between users who default to tel URIs
lab: {border: ibcf}
parties:
  ue_a: user_3@a
  ue_b: user_3@b
steps:
  - {flow: message, from: ue_a, to: ue_b, dial: $ue_b.tel}
checks:
  - {use: charged-request, with: {METHOD: MESSAGE}}
  - {use: charged-response, with: {STATUS: 200, METHOD: MESSAGE}}
  - {use: caller-asserted, with: {ALIAS: $ue_a.tel-sip, METHOD: MESSAGE}}
  - {use: callee-asserted, with: {ALIAS: $ue_b.tel-sip, METHOD: MESSAGE}}
  - id: sequence
    sequence:
      - {use: transaction, with: {THERE: a-to-b, BACK: b-to-a, METHOD: MESSAGE, STATUS: 200}}
