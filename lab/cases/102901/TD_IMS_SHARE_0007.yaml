id: TD_IMS_SHARE_0007
summary: A picture offered beside a voice call is declined
note: A declined share has no 200, so the criterion judges that of the voice call which ueB makes. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: userPRES@b
steps:
  - {flow: capabilities, from: ueA, to: ueB}
  - {flow: voice-call, from: ueA, to: ueB}
  - flow: file-declined
    start: offer
    from: ueA
    to: ueB
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueA, to: ueB}
  - {flow: voice-call, from: ueB, to: ueA}
  - flow: file-declined
    start: offer
    from: ueA
    to: ueB
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5110_01, use: rcs-5110_01}
  - id: sequence
    sequence:
      - {use: rcs-a-to-b, with: {FLOW: rcs-beside-calls, FIRST: rcs-share-declined, SECOND: rcs-share-declined, MEDIA: message}}
