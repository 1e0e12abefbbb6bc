id: TP_IMST2_MW_EME_02
summary: An unregistered emergency caller's preferred identity is kept, and none is asserted
note: The tester plays the E-CSCF, so Mw is the hop to it
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
parties:
  ue1: {user: user_2@a, register: false}
  ecscf: {plays: ecscf}
steps:
  - {send: INVITE, by: ue1, to: "tel:112", headers: {P-Preferred-Identity: "<$ue1.public>"}}
  - {expect: INVITE, at: ecscf}
  - {expect: 100, at: ue1}
checks:
  - id: preferred-kept
    when: ue1 -> a INVITE with P-Preferred-Identity
    message: a -> ecscf INVITE
    has: P-Preferred-Identity = $when.P-Preferred-Identity
    rules: [pcscf.emergency-route]
  - id: nothing-asserted
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ecscf INVITE
    lacks: P-Asserted-Identity
    rules: [pcscf.emergency-route]
  - id: service-urn
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ecscf INVITE
    has: Request-URI ~ ^urn:service:sos
    rules: [pcscf.emergency-urn]
  - id: route
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ecscf INVITE
    has: Route.1 is ecscf
    rules: [pcscf.emergency-route]
  - id: trying
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ue1 100 INVITE
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - also a -> ue1 100 INVITE
      - a -> ecscf INVITE
    rules: [pcscf.emergency-route]
