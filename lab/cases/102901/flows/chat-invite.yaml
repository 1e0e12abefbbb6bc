summary: A chat invitation with the first message, until the report of its delivery has come back
params: {from: required, to: required, dialog: chat, text: Hello}
steps:
  - send: INVITE
    by: $from
    to: $to
    dialog: $dialog
    media: chat
    headers:
      Subject: $text
      Accept-Contact: "*;+g.oma.sip-im"
      P-Preferred-Identity: <$from.public>
      Contribution-ID: ${dialog}-${from}
    part:
      Content-Type: message/cpim
      body: |
        From: <$from.public>
        To: <$to.public>
        NS: imdn <urn:ietf:params:imdn>
        imdn.Message-ID: $dialog
        DateTime: 2012-05-01T12:00:00Z
        imdn.Disposition-Notification: positive-delivery

        Content-Type: text/plain

        $text
  - {expect: INVITE, at: $to, dialog: $dialog, with: {Subject: $text}}
  - {send: 180, by: $to}
  - {expect: 180, at: $from, dialog: $dialog}
  - send: MESSAGE
    by: $to
    to: $from
    type: message/cpim
    body: |
      From: <$to.public>
      To: <$from.public>
      NS: imdn <urn:ietf:params:imdn>
      imdn.Message-ID: report-$dialog

      Content-Type: message/imdn+xml
      Content-Disposition: notification

      <imdn xmlns="urn:ietf:params:xml:ns:imdn"><message-id>$dialog</message-id>
      <datetime>2012-05-01T12:00:00Z</datetime>
      <delivery-notification><status><delivered/></status></delivery-notification></imdn>
  - {expect: MESSAGE, at: $from, with: {body: <delivered/>}}
  - {send: 200, by: $from}
  - {expect: 200, at: $to, for: MESSAGE}
