id: TP_IMST2_GM_SDP_02
summary: An INVITE with an encrypted offer is refused
lab:
  a: {pcscf.sdp: {refuse_encrypted: true}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: INVITE, by: ue1, to: ue2, type: application/pkcs7-mime, body: MIAGCSqGSIb3DQEHA6CAMIACAQAx}
  - {expect: 4xx, at: ue1, for: INVITE}
checks:
  - id: refused
    when: ue1 -> a INVITE with Content-Type contains pkcs7-mime
    message: a -> ue1 4xx INVITE
    rules: [pcscf.sdp-offer]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a -> ue1 4xx INVITE
    rules: [pcscf.sdp-offer]
