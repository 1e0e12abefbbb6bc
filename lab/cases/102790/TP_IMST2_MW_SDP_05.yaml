id: TP_IMST2_MW_SDP_05
summary: A call from another network is released after the ACK if the phone's 200 held an encrypted offer
lab:
  a: {pcscf.sdp: {refuse_encrypted: true}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1, media: none}
  - {send: 200, by: ue1, type: application/pkcs7-mime, body: MIAGCSqGSIb3DQEHA6CAMIACAQAx}
  - {expect: 200, at: peer, for: INVITE}
  - {send: ACK, by: peer, type: application/pkcs7-mime, body: MIAGCSqGSIb3DQEHA6CAMIACAQAx}
  - {expect: BYE, at: peer}
  - {expect: BYE, at: ue1}
checks:
  - id: offer-relayed
    when: ue1 -> a 200 INVITE with Content-Type contains pkcs7-mime
    message: a -> peer 200 INVITE
    has: Content-Type contains pkcs7-mime
  - id: bye-to-network
    when: peer -> a ACK with Content-Type contains pkcs7-mime
    message: a -> peer BYE
    rules: [pcscf.sdp-release]
  - id: bye-to-phone
    when: peer -> a ACK with Content-Type contains pkcs7-mime
    message: a -> ue1 BYE
    rules: [pcscf.sdp-release]
  - id: sequence
    sequence:
      - ue1 -> a -> peer 200 INVITE
      - peer -> a ACK
      - also a -> peer BYE
      - a -> ue1 BYE
    rules: [pcscf.sdp-release]
