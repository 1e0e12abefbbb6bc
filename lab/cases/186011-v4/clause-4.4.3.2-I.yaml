id: clause-4.4.3.2-I
summary: Each party in turn holds and resumes a call by UPDATE
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: connect, from: ue_a, to: ue_b}
  - {voice: [ue_a, ue_b]}
  - {flow: hold-and-resume, from: ue_a, to: ue_b, by: update}
  - {flow: hold-and-resume, from: ue_b, to: ue_a, by: update}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - {use: offer-crosses, with: {METHOD: UPDATE}}
  - {use: offer-crosses-back, with: {METHOD: UPDATE}}
  - id: sequence
    sequence:
      - {use: answered-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-update, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-update, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-update, with: {THERE: b-to-a, BACK: a-to-b}}
      - {use: offer-by-update, with: {THERE: b-to-a, BACK: a-to-b}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
