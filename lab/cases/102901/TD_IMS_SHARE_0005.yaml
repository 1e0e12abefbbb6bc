id: TD_IMS_SHARE_0005
summary: A picture is shared beside a voice call, and its size and hash are checked
note: The second criterion needs a callee with a tel URI, so ueB is user_2. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
users:
  user_2@b: {criteria: [as-2-rcs]}
parties:
  ueA: userPRES@a
  ueB: user_2@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: voice-call, from: ueA, to: ueB}
  - flow: file
    start: offer
    from: ueA
    to: ueB
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - flow: file
    start: offer
    from: ueA
    to: ueB
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5115_02, use: rcs-5115_02}
  - {id: TP_IMS_5115_04, use: rcs-5115_04}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-picture, SECOND: rcs-picture, MEDIA: message}}
