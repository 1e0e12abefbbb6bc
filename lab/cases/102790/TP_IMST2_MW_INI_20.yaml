id: TP_IMST2_MW_INI_20
summary: An incoming INVITE gets 100 before it goes to the phone
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
checks:
  - {id: trying-first, when: peer -> a INVITE, message: a -> peer 100 INVITE, then: a -> ue1 INVITE}
  - id: sequence
    sequence: [peer -> a INVITE, a -> peer 100 INVITE, a -> ue1 INVITE]
