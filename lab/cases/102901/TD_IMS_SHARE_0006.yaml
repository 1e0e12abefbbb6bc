id: TD_IMS_SHARE_0006
summary: A picture is shared beside a voice call, and its size and hash are checked, with user B roaming
note: The printed flow shows no AS, but the configuration has them, so they stay in the path.
lab: {border: ibcf}
parties:
  ueA: userPRES@a
  ueB: {user: userPRES@b, visits: a}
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
  - {send: REFER, by: ueB, to: ueA, headers: {Refer-To: <sip:userIM_pub@$b.domain>, Refer-Sub: "false"}}
  - {expect: REFER, at: ueA}
  - {send: 200, by: ueA, headers: {Refer-Sub: "false"}}
  - {expect: 200, at: ueB, for: REFER}
checks:
  - {id: TP_IMS_5107_04, use: rcs-5107_04}
  - id: sequence
    sequence:
      - {use: rcs-a-to-visitor, with: {FLOW: rcs-beside-calls, FIRST: rcs-picture, SECOND: rcs-picture, MEDIA: message}}
