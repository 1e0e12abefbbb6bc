id: TP_IMST2_MW_REG_15
summary: A new authenticated registration displaces the user's earlier one, and a NOTIFY says so
note: >-
  The earlier registration is that of another contact. The user watches the registration state, or no NOTIFY
  would be due. It may overtake the 200.
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {register: visited, headers: {Contact: "<sip:old@192.0.2.1>"}}
  - {flow: watch-registration, from: visited}
  - {send: REGISTER, by: visited, auth: fresh, headers: {Contact: "<sip:new@192.0.2.2>"}}
  - {expect: 401, at: visited}
  - {send: REGISTER, by: visited, headers: {Contact: "<sip:new@192.0.2.2>"}}
  - {expect: 200, at: visited, for: REGISTER}
  - {expect: NOTIFY, at: visited}
checks:
  - id: challenged
    when: visited -> a REGISTER with Contact.user = new with Authorization;integrity-protected = no
    message: a -> visited 401 REGISTER
    has: WWW-Authenticate
    rules: [scscf.challenge]
  - id: accepted
    when: visited -> a REGISTER with Contact.user = new with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
  - id: old-contact-deregistered
    when: visited -> a REGISTER with Contact.user = new
    message: a -> visited NOTIFY with xml.contact;state = terminated
    has:
      - xml.registration;aor = $visited.public
      - xml.uri = sip:old@192.0.2.1
    rules: [scscf.replace-contact, scscf.reg-notify]
  - id: sequence
    sequence:
      - visited -> a REGISTER with Contact.user = new with Authorization;integrity-protected = no
      - a -> visited 401 REGISTER
      - visited -> a REGISTER with Authorization;integrity-protected = yes
      - also a -> visited 200 REGISTER with Contact.user = new
      - a -> visited NOTIFY
