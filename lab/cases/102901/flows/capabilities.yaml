summary: Two phones exchange their capability tags by OPTIONS
params:
  from: required
  to: required
  tags: +g.3gpp.cs-voice;+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.rcse.im,urn%3Aurn-7%3A3gpp-application.ims.iari.rcse.ft,urn%3Aurn-7%3A3gpp-application.ims.iari.gsma-is,urn%3Aurn-7%3A3gpp-application.ims.iari.rcse.dp"
steps:
  - {send: OPTIONS, by: $from, to: $to, headers: {Accept-Contact: "*;$tags", Contact: "<$from.contact>;$tags"}}
  - {expect: OPTIONS, at: $to}
  - {send: 200, by: $to, headers: {Contact: "<$to.contact>;$tags"}}
  - {expect: 200, at: $from, for: OPTIONS}
