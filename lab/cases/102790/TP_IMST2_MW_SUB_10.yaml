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
    message: a -> ue1 BYE
    has: Call-ID = $invite.Call-ID
    rules: [scscf.release]
  - id: bye-to-callee
    given: {invite: a -> peer initial INVITE, ok: peer -> a 200 INVITE, prack: a -> peer PRACK}
    message: a -> peer BYE
    has:
      - Via.last is a.scscf
      - Request-URI = $ok.Contact
      - To = $ok.To
      - From = $invite.From
      - Call-ID = $invite.Call-ID
      - CSeq.number > $prack.CSeq.number
      - Route == $ok.Record-Route(b) reversed
      - Reason
    rules: [scscf.release]
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
      - peer -> a -> ue1 200 INVITE
      - ue1 -> a -> peer ACK
      - a -> ue1 200 REGISTER with Contact;expires = 1
      - also a -> ue1 BYE
      - a -> peer BYE
