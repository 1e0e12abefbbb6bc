id: TP_IMST2_MW_INI_07
summary: The 200 to a caller has the P-CSCF's protected port in Record-Route
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
  - {send: 200, by: peer}
  - {expect: 200, at: ue1}
checks:
  - {id: record-route, use: mw-protected-record-route, with: {KIND: 200 INVITE}}
  - id: sequence
    sequence: [ue1 -> a -> peer INVITE, peer -> a -> ue1 200 INVITE]
