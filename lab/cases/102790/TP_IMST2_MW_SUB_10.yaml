id: TP_IMST2_MW_SUB_10
summary: When the registration expires during a call, the S-CSCF sends BYE both ways
note: The Request-URI is the callee's Contact and the Call-ID the dialog's; the table slips on both.
lab: {a: {scscf.min_expires_s: 1}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {register: ue1, expires: 1}
  - {expect: BYE, at: peer}
  - {send: 200, by: peer}
  - {expect: BYE, at: ue1}
  - {send: 200, by: ue1}
checks:
  - id: bye-to-caller
    given: {invite: ue1 -> a initial INVITE}
    when: ue1 -> a REGISTER with Expires = 1
    message: a -> ue1 BYE
    has: [Call-ID = $invite.Call-ID, delay >= $when.Expires - 0.1]
    rules: [scscf.release]
  - id: bye-to-callee
    when: ue1 -> a REGISTER with Expires = 1
    message: a -> peer BYE
    has: [Via.last is a.scscf, delay >= $when.Expires - 0.1]
    rules: [scscf.release]
  - {id: request-uri, use: mw-release-bye, has: Request-URI = $ok.Contact}
  - {id: to, use: mw-release-bye, has: To = $ok.To}
  - {id: from, use: mw-release-bye, has: From = $invite.From}
  - {id: call-id, use: mw-release-bye, has: Call-ID = $invite.Call-ID}
  - {id: cseq, use: mw-release-bye, has: CSeq.number > $prack.CSeq.number}
  - {id: route, use: mw-release-bye, has: Route == $ok.Record-Route(b) reversed}
  - {id: reason, use: mw-release-bye, has: Reason}
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
      - peer -> a -> ue1 200 INVITE
      - ue1 -> a -> peer ACK
      - a -> ue1 200 REGISTER with Contact;expires = 1
      - also a -> ue1 BYE
      - a -> peer BYE
