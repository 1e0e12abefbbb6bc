id: TP_IMST2_MW_INI_23
summary: An INVITE for a GRUU that no device has gets a 4xx
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1, uri: "$ue1.public;gr=urn:uuid:00000000-dead"}
  - {expect: 4xx, at: peer}
  - {never: INVITE, at: ue1}
checks:
  - id: refused
    when: peer -> a INVITE with Request-URI;gr
    message: a -> peer 4xx INVITE
    never: a -> ue1 INVITE
    rules: [scscf.gruu]
  - id: sequence
    sequence:
      - peer -> a INVITE
      - a -> peer 4xx INVITE
