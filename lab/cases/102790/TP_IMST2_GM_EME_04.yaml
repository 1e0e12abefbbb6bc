id: TP_IMST2_GM_EME_04
summary: An emergency call from a phone with an emergency registration is accepted
note: The 4xx of the table must not occur
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
parties:
  ue1: {user: user_2@a, register: false}
  ecscf: {plays: ecscf}
steps:
  - {register: ue1, edit: {Contact: [">", ";sos>"]}}
  - {send: INVITE, by: ue1, to: "urn:service:sos"}
  - {expect: INVITE, at: ecscf}
  - {expect: 100, at: ue1}
  - {never: 4xx, at: ue1, for: INVITE}
checks:
  - id: trying
    when: ue1 -> a INVITE with Request-URI contains urn:service:sos
    message: a -> ue1 100 INVITE
  - id: not-refused
    when: ue1 -> a INVITE with Request-URI contains urn:service:sos
    never: a -> ue1 4xx INVITE
    rules: [pcscf.emergency-route]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Contact;sos
      - a -> ue1 200 REGISTER
      - ue1 -> a INVITE with Request-URI contains urn:service:sos
      - a -> ue1 100 INVITE
      - no a -> ue1 4xx INVITE
    rules: [pcscf.emergency-route]
