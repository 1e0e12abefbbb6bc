id: TP_IMST2_MW_EME_08
summary: A registered emergency caller who prefers the SIP identity has the tel URI asserted second
note: The tester plays the E-CSCF, so Mw is the hop to it
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
users:
  user_2@a: {display_name: User Two}
parties:
  ue1: user_2@a
  ecscf: {plays: ecscf}
steps:
  - {send: INVITE, by: ue1, to: "urn:service:sos", headers: {P-Preferred-Identity: "<$ue1.public>"}}
  - {expect: INVITE, at: ecscf}
  - {expect: 100, at: ue1}
checks:
  - id: no-preferred
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.public
    message: a -> ecscf INVITE
    lacks: P-Preferred-Identity
    rules: [pcscf.remove-preferred]
  - id: preferred-asserted
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.public
    message: a -> ecscf INVITE
    has: P-Asserted-Identity.1.uri = $ue1.public
    rules: [pcscf.assert-identity]
  - id: second-identity
    when: ue1 -> a INVITE with P-Preferred-Identity.uri = $ue1.public
    message: a -> ecscf INVITE
    has: P-Asserted-Identity.2.uri = $ue1.tel
    rules: [pcscf.emergency-identity]
  - id: sequence
    sequence:
      - ue1 -> a -> ecscf INVITE
    rules: [pcscf.emergency-route]
