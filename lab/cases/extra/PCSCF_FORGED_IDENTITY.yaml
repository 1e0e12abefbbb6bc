id: PCSCF_FORGED_IDENTITY
summary: A phone that asserts or prefers another user's identity is still known by its own
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - flow: message
    from: ue1
    to: ue2
    headers: {P-Asserted-Identity: "<sip:boss@$a.domain>", P-Preferred-Identity: <$ue2.public>}
    answer-headers: {P-Asserted-Identity: "<sip:boss@$a.domain>"}
checks:
  - id: request
    when: ue1 -> a MESSAGE
    message: a.pcscf -> a.scscf MESSAGE
    has: all P-Asserted-Identity.uri = $ue1.public
    rules: [pcscf.forged-identity, pcscf.assert-identity]
  - id: response
    when: ue2 -> a 200 MESSAGE
    message: a.pcscf -> a.scscf 200 MESSAGE
    has: all P-Asserted-Identity.uri = $ue2.public
    rules: [pcscf.forged-identity]
  - id: sequence
    sequence:
      - ue1 -> a -> ue2 MESSAGE
      - ue2 -> a -> ue1 200 MESSAGE
