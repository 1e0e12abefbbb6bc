id: TP_IMST2_GM_EME_01
summary: An emergency call gets 380 with the 3GPP XML body where the IMS does not take it
parties:
  ue1: {user: user_2@a, register: false}
steps:
  - {send: INVITE, by: ue1, to: "tel:112"}
  - {expect: 380, at: ue1}
checks:
  - id: alternative-service
    when: ue1 -> a INVITE with Request-URI = tel:112
    message: a -> ue1 380 INVITE
    has:
      - Content-Type = application/3gpp-ims+xml
      - body contains alternative-service
      - body contains emergency
    rules: [pcscf.emergency-alternative]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a -> ue1 380 INVITE
    rules: [pcscf.emergency-alternative]
