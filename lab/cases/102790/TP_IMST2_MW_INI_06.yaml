id: TP_IMST2_MW_INI_06
summary: The 180 to a caller has the P-CSCF's protected port in Record-Route
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
  - {send: 180, by: peer}
  - {expect: 180, at: ue1}
checks:
  - {id: record-route, use: mw-protected-record-route, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence: [ue1 -> a -> peer INVITE, peer -> a -> ue1 180 INVITE]
