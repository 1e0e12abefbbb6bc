id: TD_IMS_CALL_0007
summary: An ordinary call to roaming user B, and one from B
note: The use case has A calling, and the cited purpose has B calling, so both do.
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: {user: user_1@b, visits: a}
steps:
  - {flow: call, from: ue_a, to: ue_b}
  - flow: call
    from: ue_b
    to: ue_a
    headers: {P-Preferred-Identity: <$ue_b.public>}
checks:
  - use: TP_IMS_5046_01-v3
  - use: TP_IMS_5067_01-v3
  - use: TP_IMS_5070_01-v3
  - {use: reaches-roamer, with: {METHOD: INVITE}}
  - {use: roamer-responds, with: {METHOD: INVITE}}
  - use: only-between-ibcfs
  - id: sequence
    sequence:
      - {use: whole-call, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
      - {use: whole-call, with: {THERE: roamer-to-a, BACK: a-to-roamer}}
