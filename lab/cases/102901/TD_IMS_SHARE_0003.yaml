id: TD_IMS_SHARE_0003
summary: Video offered beside a voice call is declined
note: The title has a rejection, the steps a chat and the flow an acceptance. The share is declined with 603. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: voice-call, from: ueA, to: ueB}
  - {flow: file-declined, start: offer, from: ueA, to: ueB, media: video, tag: +g.3gpp.cs-voice, direction: sendonly}
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - {flow: file-declined, start: offer, from: ueA, to: ueB, media: video, tag: +g.3gpp.cs-voice, direction: sendonly}
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5108_03, use: rcs-5108_03}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-share-declined, SECOND: rcs-share-declined, MEDIA: video}}
