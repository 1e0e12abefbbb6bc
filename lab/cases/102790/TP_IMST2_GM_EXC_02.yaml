id: TP_IMST2_GM_EXC_02
summary: A call whose 200 holds an encrypted offer is released after the ACK
note: The relayed ACK and the BYEs may come in any order
lab:
  a: {pcscf.sdp: {refuse_encrypted: true}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2, media: none}
  - {send: 200, by: ue2, type: application/pkcs7-mime, body: MIAGCSqGSIb3DQEHA6CAMIACAQAx}
  - {expect: 200, at: ue1, for: INVITE}
  - {send: ACK, by: ue1, media: audio}
  - {expect: BYE, at: ue1}
  - {expect: ACK, at: ue2}
  - {expect: BYE, at: ue2}
checks:
  - id: offer-relayed
    when: ue2 -> a 200 INVITE with Content-Type contains pkcs7-mime
    message: a -> ue1 200 INVITE
    has: Content-Type contains pkcs7-mime
  - id: ack-relayed
    when: ue1 -> a ACK with sdp.m
    message: a -> ue2 ACK
  - id: bye-to-caller
    when: ue1 -> a ACK
    message: a -> ue1 BYE
    has: Reason ~ "cause *= *(503|488)"
    rules: [pcscf.sdp-release]
  - id: bye-to-callee
    when: ue1 -> a ACK
    message: a -> ue2 BYE
    has: Reason ~ "cause *= *(503|488)"
    rules: [pcscf.sdp-release]
  - id: sequence
    sequence:
      - ue2 -> a -> ue1 200 INVITE
      - ue1 -> a ACK
      - also a -> ue1 BYE
      - also a -> ue2 ACK
      - a -> ue2 BYE
    rules: [pcscf.sdp-release]
