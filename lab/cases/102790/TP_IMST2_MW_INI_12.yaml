id: TP_IMST2_MW_INI_12
summary: A callee's 180 with an altered Record-Route is dropped or restored
lab:
  a: {pcscf.wrong_response: drop}
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 180, by: ue1, edit: {Record-Route: [$peer.ip, 127.10.2.99]}}
  - {expect: 180, at: peer, for: INVITE, optional: true}
checks:
  - {id: record-route, use: mw-record-route-policed, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a 180 INVITE]
