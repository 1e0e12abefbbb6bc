id: UC_16
summary: User A creates an ad-hoc conference and brings in user B of the other network
note: A third user joins too, so that the mixing shows; each hears the other two and not itself.
lab: {border: ibcf}
parties:
  ue_a: userSS_1@a
  ue_b: user_1@b
  ue_c: user_2@a
steps:
  - {send: INVITE, by: ue_a, to: "sip:conference-factory@$a.domain", dialog: conference}
  - {expect: 200, at: ue_a}
  - {send: ACK, by: ue_a}
  - {send: REFER, by: ue_a, dialog: conference, headers: {Refer-To: <$ue_b.public>}}
  - {expect: 2xx, at: ue_a, for: REFER}
  - {expect: INVITE, at: ue_b}
  - {send: 200, by: ue_b}
  - {expect: ACK, at: ue_b}
  - {expect: NOTIFY, at: ue_a, with: {body: SIP/2.0 200}}
  - {send: REFER, by: ue_a, dialog: conference, headers: {Refer-To: <$ue_c.public>}}
  - {expect: 2xx, at: ue_a, for: REFER}
  - {expect: INVITE, at: ue_c}
  - {send: 200, by: ue_c}
  - {expect: ACK, at: ue_c}
  - {expect: NOTIFY, at: ue_a, with: {body: SIP/2.0 200}}
  - {voice: [ue_a, ue_b, ue_c]}
  - {send: BYE, by: ue_b}
  - {expect: 200, at: ue_b, for: BYE}
  - {send: BYE, by: ue_c}
  - {expect: 200, at: ue_c, for: BYE}
  - {send: BYE, by: ue_a}
  - {expect: 200, at: ue_a, for: BYE}
checks:
  - id: focus
    message: a -> ue_a initial 200 INVITE
    has: Contact;isfocus
  - id: focus-invites-across
    when: a.scscf -> a.as REFER
    message: a.ibcf -> b.ibcf initial INVITE
    has:
      - Request-URI = $ue_b.public
      - Contact;isfocus
      - P-Asserted-Identity
      - P-Charging-Vector;orig-ioi = $a.ioi
    rules: [as.refer, scscf.orig-ioi]
  - use: TP_IMS_5115_02-v3
  - id: sequence
    sequence:
      - ue_a -> a -> a.as INVITE
      - a.as -> a -> ue_a 200 INVITE
      - also ue_a -> a -> a.as ACK
      - ue_a -> a -> a.as REFER
      - also a.as -> a -> ue_a 2xx REFER
      - a.as -> a -> a.ibcf -> b.ibcf -> b -> ue_b INVITE
      - ue_b -> b -> b.ibcf -> a.ibcf -> a -> a.as 200 INVITE
      - also a.as -> a -> a.ibcf -> b.ibcf -> b -> ue_b ACK
      - a -> ue_a NOTIFY with body contains SIP/2.0 200
      - ue_b -> b -> b.ibcf -> a.ibcf -> a -> a.as BYE
      - a.as -> a -> a.ibcf -> b.ibcf -> b -> ue_b 200 BYE
      - ue_a -> a -> a.as BYE
      - a.as -> a -> ue_a 200 BYE
