id: TP_IMST2_MW_INI_14
summary: A phone cannot divert its refusal of a call from another network by changing Via
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 486, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 486, at: peer, for: INVITE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: 4xx INVITE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: 4xx INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a 4xx INVITE]
