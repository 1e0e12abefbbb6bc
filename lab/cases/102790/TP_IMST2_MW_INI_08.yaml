id: TP_IMST2_MW_INI_08
summary: A callee's 180 asserts the identity that was called, with the stored display name
users:
  user_2@a: {display_name: User Two}
parties:
  ue1: user_2@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 180, by: ue1, headers: {P-Preferred-Identity: "<$ue1.tel>"}}
  - {expect: 180, at: peer}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: 180 INVITE}}
  - {id: asserted, use: mw-called-party-asserted, with: {KIND: 180 INVITE}}
  - {id: no-preferred-on-mw, use: mw-removed-on-mw, with: {KIND: 180 INVITE, FIELD: P-Preferred-Identity}}
  - {id: asserted-on-mw, use: mw-asserted-on-mw, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a -> peer 180 INVITE]
