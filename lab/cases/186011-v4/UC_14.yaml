id: UC_14
summary: User A removes the video stream from a call by UPDATE
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: connect, from: ue_a, to: ue_b, media: [audio, video]}
  - {voice: [ue_a, ue_b]}
  - {voice: [ue_a, ue_b], media: video}
  - {flow: update, from: ue_a, to: ue_b, media: audio}
  - {voice: [ue_a, ue_b]}
  - {no-voice: [ue_a, ue_b], media: video}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - {use: offer-crosses, with: {METHOD: UPDATE}}
  - id: stream-removed
    message: b.ibcf -> a.ibcf subsequent 200 UPDATE
    has:
      - sdp.m ~ ^audio [1-9]
      - sdp.m contains video 0
  - id: sequence
    sequence:
      - {use: answered-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-update, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
