summary: A capability query that the other network answers itself
params: {from: required, to: required, status: required}
steps:
  - send: OPTIONS
    by: $from
    to: $to
    headers: {Accept-Contact: '*;+g.3gpp.iari-ref="urn%3Aurn-7%3A3gpp-application.ims.iari.rcse.im"'}
  - {expect: $status, at: $from, for: OPTIONS}
