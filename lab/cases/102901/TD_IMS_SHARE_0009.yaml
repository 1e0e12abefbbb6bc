id: TD_IMS_SHARE_0009
summary: Either side stops a picture midway, beside a voice call
note: The printed flow shows no AS, but the configuration has them, so they stay in the path. The criterion needs a 200 towards ueB, so it judges that of the voice call which ueB makes.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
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
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-caller-aborts, SECOND: rcs-callee-aborts, MEDIA: message}}
