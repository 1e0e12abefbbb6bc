id: TP_IMST2_MW_REG_17
summary: Without AKA, a new contact is accepted at once, and a NOTIFY reports the old one gone
note: The user watches the registration state, or no NOTIFY would be due. It may overtake the 200.
lab: {a: {scscf.authentication: none}}
parties:
  visited: {plays: pcscf, user: user_1@a, register: false}
steps:
  - {register: visited, headers: {Contact: "<sip:old@192.0.2.1>"}}
  - {flow: watch-registration, from: visited}
  - send: REGISTER
    by: visited
    headers: {Contact: "<sip:new@192.0.2.2>"}
    edit: {Authorization: [', *integrity-protected="[a-z-]*"', '']}
  - {expect: 200, at: visited, for: REGISTER}
  - {expect: NOTIFY, at: visited}
checks:
  - id: accepted
    when: visited -> a REGISTER with Contact.user = new with Authorization without Authorization;integrity-protected
    message: a -> visited 200 REGISTER
    has: Contact.user = new
    lacks: Contact.user = old
    rules: [scscf.replace-contact]
  - id: old-contact-deregistered
    when: visited -> a REGISTER with Contact.user = new
    message: a -> visited NOTIFY with xml.contact;state = terminated
    has:
      - xml.registration;aor = $visited.public
      - xml.uri = sip:old@192.0.2.1
    rules: [scscf.replace-contact, scscf.reg-notify]
  - id: sequence
    sequence:
      - visited -> a REGISTER with Contact.user = new
      - also a -> visited 200 REGISTER
      - a -> visited NOTIFY
