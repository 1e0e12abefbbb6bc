id: UC_13
summary: A re-INVITE turns a voice call into a video call
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
steps:
  - {flow: connect, from: ue_a, to: ue_b}
  - {voice: [ue_a, ue_b]}
  - {flow: reinvite, from: ue_a, to: ue_b, media: [audio, video]}
  - {voice: [ue_a, ue_b]}
  - {voice: [ue_a, ue_b], media: video}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - {use: offer-crosses, with: {METHOD: INVITE}}
  - id: stream-added
    message: b.ibcf -> a.ibcf subsequent 200 INVITE
    has:
      - sdp.m ~ ^audio [1-9]
      - sdp.m ~ ^video [1-9]
  - id: sequence
    sequence:
      - {use: answered-call, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: offer-by-invite, with: {THERE: a-to-b, BACK: b-to-a}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
