id: TP_IMST2_MW_EME_03
summary: After an emergency registration, a dialled emergency number becomes a service URN
note: The tester plays the E-CSCF, so Mw is the hop to it
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
parties:
  ue1: {user: user_2@a, register: false}
  ecscf: {plays: ecscf}
steps:
  - {register: ue1, edit: {Contact: [">", ";sos>"]}}
  - {send: INVITE, by: ue1, to: "tel:112"}
  - {expect: INVITE, at: ecscf}
  - {expect: 100, at: ue1}
checks:
  - id: service-urn
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ecscf INVITE
    has: Request-URI ~ ^urn:service:sos
    rules: [pcscf.emergency-urn]
  - id: trying
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ue1 100 INVITE
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Contact;sos
      - a -> ue1 200 REGISTER
      - ue1 -> a INVITE
      - also a -> ue1 100 INVITE
      - a -> ecscf INVITE
    rules: [pcscf.emergency-route]
