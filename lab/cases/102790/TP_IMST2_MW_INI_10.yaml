id: TP_IMST2_MW_INI_10
summary: A phone cannot divert its 180 to another network by changing Via
lab:
  a: {pcscf.wrong_response: drop}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 180, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 180, at: peer, for: INVITE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: 180 INVITE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: 180 INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a 180 INVITE]
