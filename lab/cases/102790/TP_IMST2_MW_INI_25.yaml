id: TP_IMST2_MW_INI_25
summary: The S-CSCF works out the service from the offer, and forbids one that the callee lacks
note: Audio implies multimedia telephony, and the user subscribes to messaging alone.
lab: {a: {scscf.reject_unsubscribed_services: true}}
users:
  user_1@a: {services: ["urn:urn-7:3gpp-service.ims.icsi.oma.cpm.msg"]}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1}
  - {expect: 403, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with sdp.m contains audio without P-Asserted-Service
    message: a -> peer 403 INVITE
    never: a -> ue1 INVITE
    rules: [scscf.service-check]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 403 INVITE
