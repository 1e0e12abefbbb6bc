id: TP_IMST2_GM_EME_03
summary: An ordinary call from a phone with only an emergency registration gets 403
note: The Request-URI is not an emergency one, as the purpose says
lab:
  a: {pcscf.emergency.ecscf: "sip:127.10.1.31:5060"}
parties:
  ue1: {user: user_2@a, register: false}
  ue2: user_1@a
  ecscf: {plays: ecscf}
steps:
  - {register: ue1, edit: {Contact: [">", ";sos>"]}}
  - {send: INVITE, by: ue1, to: ue2}
  - {expect: 403, at: ue1}
checks:
  - id: forbidden
    when: ue1 -> a INVITE with Request-URI = $ue2.public
    message: a -> ue1 403 INVITE
  - id: stopped-at-pcscf
    note: Beyond the table, which cannot show that it is the P-CSCF that refuses
    when: ue1 -> a INVITE with Request-URI = $ue2.public
    never: a.pcscf -> a INVITE
    rules: [pcscf.emergency-only]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER with Contact;sos
      - a -> ue1 200 REGISTER
      - ue1 -> a INVITE
      - a -> ue1 403 INVITE
