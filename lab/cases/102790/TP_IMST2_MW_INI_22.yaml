id: TP_IMST2_MW_INI_22
summary: To a caller in another network, an identity that is barred does not exist
note: The set's other identity is registered, so that the request gets as far as the S-CSCF.
users:
  user_1@a: {impus: [$ue1.public, "sip:barred@$a.domain"], barred: ["sip:barred@$a.domain"]}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: "sip:barred@$a.domain"}
  - {expect: 404, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with Request-URI.user = barred
    message: a -> peer 404 INVITE
    never: a -> ue1 INVITE
    rules: [scscf.barred-callee]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 404 INVITE
