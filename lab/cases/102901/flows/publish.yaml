summary: A phone publishes that it is open
params: {by: required, note: Available}
steps:
  - send: PUBLISH
    by: $by
    to: $by
    expires: 600
    headers: {Event: presence}
    type: application/pidf+xml
    body: |
      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="$by.public">
      <tuple id="rcs"><status><basic>open</basic></status><note>$note</note></tuple></presence>
  - {expect: 200, at: $by, for: PUBLISH}
