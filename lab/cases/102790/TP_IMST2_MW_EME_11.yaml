id: TP_IMST2_MW_EME_11
summary: A registered phone's emergency call gets 380 where there is no E-CSCF
parties:
  ue1: user_2@a
steps:
  - {send: INVITE, by: ue1, to: "urn:service:sos"}
  - {expect: 380, at: ue1}
checks:
  - id: alternative-service
    when: ue1 -> a INVITE with Request-URI contains urn:service:sos
    message: a -> ue1 380 INVITE
    rules: [pcscf.emergency-alternative]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a -> ue1 380 INVITE
    rules: [pcscf.emergency-alternative]
