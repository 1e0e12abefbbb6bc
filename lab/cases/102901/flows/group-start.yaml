summary: A group chat is created with a list of two guests, who join. `replaces` is added to the first one's URI
params: {by: required, first: required, second: required, replaces: ""}
steps:
  - send: INVITE
    by: $by
    to: sip:conference-factory@$by.domain
    dialog: group
    media: chat
    headers: {Subject: Hello all, Accept-Contact: "*;+g.oma.sip-im", Require: recipient-list-invite}
    part:
      Content-Type: application/resource-lists+xml
      Content-Disposition: recipient-list
      body: |
        <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
        <entry uri="${first.public}$replaces"/><entry uri="$second.public"/>
        </list></resource-lists>
  - {expect: 200, at: $by, dialog: group, save: {focus: Contact uri}}
  - {send: ACK, by: $by}
  - {flow: group-join, by: $first}
  - {flow: group-join, by: $second}
