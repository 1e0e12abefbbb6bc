id: TP_IMST2_MW_EME_07
summary: After an ordinary registration, 112 reaches the E-CSCF as urn:service:sos
note: The tester plays the E-CSCF, so Mw is the hop to it
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
users:
  user_2@a: {display_name: User Two}
parties:
  ue1: user_2@a
  ecscf: {plays: ecscf}
steps:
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
      - ue1 -> a INVITE
      - also a -> ue1 100 INVITE
      - a -> ecscf INVITE
    rules: [pcscf.emergency-route]
