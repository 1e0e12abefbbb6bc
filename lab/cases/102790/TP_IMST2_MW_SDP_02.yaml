id: TP_IMST2_MW_SDP_02
summary: The S-CSCF can be set to turn away calls whose SDP it cannot read
note: Step 3 is the one that must not occur.
lab: {a: {scscf.sdp: {refuse_encrypted: true}}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, type: "application/pkcs7-mime;smime-type=enveloped-data", body: ciphertext}
  - {expect: 4xx, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with Content-Type contains pkcs7
    message: a -> peer 4xx INVITE
    rules: [scscf.media-policy]
  - id: not-forwarded
    when: peer -> a INVITE with Content-Type contains pkcs7
    never: a -> ue1 INVITE
    rules: [scscf.media-policy]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 4xx INVITE
      - no a -> ue1 INVITE
