id: TD_IMS_SHARE_0008
summary: A picture offered beside a voice call is declined, with user B roaming
note: The criteria have ueB inviting and the flow has ueA, so the case ends with the other direction. The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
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
  - {flow: voice-call, from: ueB, to: ueA}
  - flow: file-declined
    start: offer
    from: ueB
    to: ueA
    media: picture
    tag: '+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is"'
  - {flow: voice-ends, from: ueB, to: ueA}
checks:
  - {id: TP_IMS_5097_09, use: rcs-5097_09}
  - id: sequence
    sequence:
      - {use: rcs-a-to-visitor, with: {FLOW: rcs-beside-calls, FIRST: rcs-share-declined, SECOND: rcs-share-declined, MEDIA: message}}
      - {use: rcs-visitor-to-a, with: {TURNED: rcs-share-declined, MEDIA: message}}
