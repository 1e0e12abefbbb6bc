id: TP_IMST2_MW_INI_24
summary: The S-CSCF forbids a call whose P-Asserted-Service the callee has not subscribed to
lab: {a: {scscf.reject_unsubscribed_services: true}}
users:
  user_1@a: {services: ["urn:urn-7:3gpp-service.ims.icsi.mmtel"]}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, headers: {P-Asserted-Service: "urn:urn-7:3gpp-service.ims.icsi.iptv"}}
  - {expect: 403, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with P-Asserted-Service
    message: a -> peer 403 INVITE
    never: a -> ue1 INVITE
    rules: [scscf.service-check]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 403 INVITE
