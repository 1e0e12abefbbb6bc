id: TP_IMST2_MW_SUB_08
summary: A phone cannot divert its answer to a BYE from another network by changing Via
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: BYE, by: peer}
  - {expect: BYE, at: ue1}
  - {send: 200, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 200, at: peer, for: BYE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: 200 BYE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: 200 BYE}}
  - id: sequence
    sequence: [mw-call-in, peer -> a -> ue1 BYE, ue1 -> a 200 BYE]
