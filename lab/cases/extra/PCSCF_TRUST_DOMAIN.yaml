id: PCSCF_TRUST_DOMAIN
summary: A phone cannot name the served user or assert a service
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - flow: message
    from: ue1
    to: ue2
    headers: {P-Served-User: <$ue2.public>, P-Asserted-Service: "urn:urn-7:3gpp-service.ims.icsi.mmtel"}
checks:
  - id: removed
    when: ue1 -> a MESSAGE with P-Served-User
    message: a.pcscf -> a.scscf MESSAGE
    lacks:
      - P-Served-User
      - P-Asserted-Service
    rules: [pcscf.trust-domain]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 MESSAGE
