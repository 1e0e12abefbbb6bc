id: TP_IMST2_MW_REG_14
summary: After a visitor's registration, the P-CSCF subscribes to its reg event at the home network
parties:
  ue1: {user: user_1@b, visits: a, register: false}
  home: {plays: network, user: user_1@b}
steps:
  - {flow: visit, from: ue1, to: home}
  - {expect: SUBSCRIBE, at: home}
checks:
  - id: request-uri
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: Request-URI = $ue1.public
    rules: [pcscf.reg-subscribe]
  - id: from
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: From is a.pcscf
    rules: [pcscf.reg-subscribe]
  - id: to
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: To.uri = $ue1.public
    rules: [pcscf.reg-subscribe]
  - id: event
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: Event = reg
    rules: [pcscf.reg-subscribe]
  - id: expires
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: Expires > $when.Contact;expires
    rules: [pcscf.reg-subscribe]
  - id: asserted-path
    given: {register: a -> home last REGISTER}
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: P-Asserted-Identity.uri = $register.Path.1.uri
    rules: [pcscf.reg-subscribe]
  - id: icid
    when: home -> a 200 REGISTER
    message: a -> home SUBSCRIBE
    has: P-Charging-Vector;icid-value ~ .
    rules: [pcscf.reg-subscribe]
  - id: sequence
    sequence:
      - home -> a 200 REGISTER
      - a -> home SUBSCRIBE
    rules: [pcscf.reg-subscribe]
