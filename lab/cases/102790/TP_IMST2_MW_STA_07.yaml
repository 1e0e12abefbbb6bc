id: TP_IMST2_MW_STA_07
summary: A phone's 200 to MESSAGE asserts the identity that was called, with the stored display name
users:
  user_2@a: {display_name: User Two}
parties:
  ue1: user_2@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: peer, to: ue1, answer-headers: {P-Preferred-Identity: "<$ue1.tel>"}}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: 200 MESSAGE}}
  - {id: asserted, use: mw-called-party-asserted, with: {KIND: 200 MESSAGE}}
  - {id: no-preferred-on-mw, use: mw-removed-on-mw, with: {KIND: 200 MESSAGE, FIELD: P-Preferred-Identity}}
  - {id: asserted-on-mw, use: mw-asserted-on-mw, with: {KIND: 200 MESSAGE}}
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE, ue1 -> a -> peer 200 MESSAGE]
