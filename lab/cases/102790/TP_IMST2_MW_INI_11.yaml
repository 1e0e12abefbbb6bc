id: TP_IMST2_MW_INI_11
summary: A phone cannot divert its answer to a call from another network by changing Via
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 200, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 200, at: peer, for: INVITE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: 200 INVITE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: 200 INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a 200 INVITE]
