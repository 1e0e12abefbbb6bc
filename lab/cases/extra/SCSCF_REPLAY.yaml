id: SCSCF_REPLAY
summary: A nonce that has been answered once is worth nothing to a second sender
parties:
  visited: {plays: pcscf, user: user_1@a, auth: digest}
steps:
  - send: REGISTER
    by: visited
    headers: {Contact: "<sip:thief@192.0.2.66>"}
    edit: {Authorization: [ip-assoc-yes, ip-assoc-pending]}
  - {expect: 401, at: visited}
checks:
  - id: challenged-anew
    when: visited -> a REGISTER with Contact.user = thief with Authorization;response ~ .
    message: a -> visited 401 REGISTER
    lacks: WWW-Authenticate;nonce = $when.Authorization;nonce
    rules: [scscf.nonce-once]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER
      - a -> visited 200 REGISTER
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
