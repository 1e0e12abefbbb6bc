id: AS_CONFERENCE
summary: In a conference of three, each hears the other two tones and not its own, until the creator leaves
lab: {border: hiding}
parties: {host: user_1@a, near: userSS_1@a, far: user_1@b}
steps:
  - {send: INVITE, by: host, to: sip:conference-factory@$a.domain, dialog: call}
  - {expect: 200, at: host, save: {focus: Contact uri}}
  - {send: ACK, by: host}
  - {send: SUBSCRIBE, by: host, dialog: call, expires: 600, headers: {Event: conference}}
  - {expect: 200, at: host, for: SUBSCRIBE}
  - {send: REFER, by: host, dialog: call, headers: {Refer-To: <$far.public>}}
  - {expect: 200, at: host, for: REFER}
  - {expect: INVITE, at: far, dialog: call, save: {far-focus: Contact uri}}
  - {send: 200, by: far}
  - {expect: NOTIFY, at: host, with: {body: SIP/2.0 200}}
  - {send: INVITE, by: near, to: $focus, dialog: call}
  - {expect: 200, at: near}
  - {send: ACK, by: near}
  - {expect: NOTIFY, at: host, with: {body: <user-count>3<}}
  - {send: SUBSCRIBE, by: far, to: $far-focus, expires: 0, headers: {Event: conference}}
  - {expect: NOTIFY, at: far, with: {body: <user-count>3<}}
  - {voice: [host, near, far], dialog: call}
  - {send: BYE, by: host, dialog: call}
  - {expect: 200, at: host, for: BYE}
  - {expect: BYE, at: near}
  - {send: 200, by: near}
  - {expect: BYE, at: far}
  - {send: 200, by: far}
checks:
  - id: invited
    when: host -> a REFER
    message: b -> far INVITE
    has: [Contact;isfocus, Referred-By = $host.public]
    rules: [as.refer]
  - id: roster
    when: near -> a INVITE
    message: a -> host NOTIFY with xml.user-count = 3
    has: [xml.user;entity = $host.public, xml.user;entity = $near.public, xml.user;entity = $far.public]
    rules: [as.conference-event]
  - id: sequence
    sequence:
      - host -> a -> a.as INVITE
      - a.as -> a -> host 200 INVITE with Contact;isfocus
      - host -> a -> a.as REFER
      - a.as -> a -> b -> far INVITE
      - a -> host NOTIFY with body contains SIP/2.0 200
      - host -> a -> a.as BYE
      - also a -> near BYE
      - b -> far BYE
