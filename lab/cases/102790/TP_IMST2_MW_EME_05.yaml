id: TP_IMST2_MW_EME_05
summary: An emergency caller who prefers the tel URI has it asserted, and the SIP identity too
note: The tester plays the E-CSCF. The purpose and its table order the identities differently, so either order passes
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
users:
  user_2@a: {display_name: User Two}
parties:
  ue1: {user: user_2@a, register: false}
  ecscf: {plays: ecscf}
steps:
  - {register: ue1, edit: {Contact: [">", ";sos>"]}}
  - {send: INVITE, by: ue1, to: "tel:112", headers: {P-Preferred-Identity: "<$ue1.tel>"}}
  - {expect: INVITE, at: ecscf}
  - {expect: 100, at: ue1}
checks:
  - id: no-preferred
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.tel
    message: a -> ecscf INVITE
    lacks: P-Preferred-Identity
    rules: [pcscf.remove-preferred]
  - id: preferred-asserted
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.tel
    message: a -> ecscf INVITE
    has: P-Asserted-Identity.uri = $ue1.tel
    rules: [pcscf.assert-identity]
  - id: second-identity
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.tel
    message: a -> ecscf INVITE
    has: P-Asserted-Identity.uri = $ue1.public
    rules: [pcscf.emergency-identity]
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
