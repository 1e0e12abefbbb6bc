id: TP_IMST2_MW_EME_06
summary: After an emergency registration, a re-INVITE to a GRUU goes to the phone's protected port
note: The table has the interfaces reversed; the request travels from the E-CSCF to the phone
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
parties:
  ue1:
    user: user_2@a
    sec-agree: true
    register: false
    contact-params: ';+sip.instance="<urn:uuid:0c67446e-f1a1-11d9-94d3-000a95a0e128>"'
    headers: {Supported: 'gruu, path, 100rel'}
  ecscf: {plays: ecscf}
steps:
  - {register: ue1, edit: {Contact: [">", ";sos>"]}}
  - flow: connect
    from: ue1
    to: ecscf
    dial: "urn:service:sos"
    headers: {Contact: "<$ue1.public;gr=urn:uuid:0c67446e-f1a1-11d9-94d3-000a95a0e128>"}
  - {send: INVITE, by: ecscf}
  - {expect: INVITE, at: ue1}
checks:
  - id: phone-address
    given: {register: ue1 -> a REGISTER with Security-Verify}
    when: ecscf -> a subsequent INVITE with Request-URI;gr
    message: a -> ue1 subsequent INVITE
    has:
      - Request-URI.host = $register.source.host
      - Request-URI.port = $register.Security-Client;port-s
    lacks: Request-URI;gr
    rules: [pcscf.emergency-gruu]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Contact;sos
      - a -> ue1 200 REGISTER
      - ue1 -> a initial INVITE with Contact;gr
      - ecscf -> a subsequent INVITE with Request-URI;gr
      - a -> ue1 subsequent INVITE
