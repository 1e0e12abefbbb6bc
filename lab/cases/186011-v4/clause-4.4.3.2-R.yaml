id: clause-4.4.3.2-R
summary: Each party in turn holds and resumes a call by UPDATE, with user B roaming
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: {user: user_1@b, visits: a}
steps:
  - {flow: connect, from: ue_a, to: ue_b}
  - {voice: [ue_a, ue_b]}
  - {flow: hold-and-resume, from: ue_a, to: ue_b, by: update}
  - {flow: hold-and-resume, from: ue_b, to: ue_a, by: update}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - {use: offer-crosses, with: {METHOD: UPDATE}}
  - {use: offer-crosses-back, with: {METHOD: UPDATE}}
  - {use: reaches-roamer, with: {METHOD: INVITE}}
  - id: sequence
    sequence:
      - {use: answered-call, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
      - {use: offer-by-update, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
      - {use: offer-by-update, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
      - {use: offer-by-update, with: {THERE: roamer-to-a, BACK: a-to-roamer}}
      - {use: offer-by-update, with: {THERE: roamer-to-a, BACK: a-to-roamer}}
      - {use: release, with: {THERE: a-to-roamer, BACK: roamer-to-a}}
