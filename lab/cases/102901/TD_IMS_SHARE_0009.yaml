id: TD_IMS_SHARE_0009
summary: Either side stops a picture midway, beside a voice call
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: voice-call, from: ueA, to: ueB}
  - flow: file-stopped
    from: ueA
    to: ueB
    closer: ueA
    other: ueB
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - flow: file-stopped
    from: ueA
    to: ueB
    closer: ueB
    other: ueA
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5110_01, use: rcs-5110_01}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-caller-stops, SECOND: rcs-callee-stops, MEDIA: message}}
