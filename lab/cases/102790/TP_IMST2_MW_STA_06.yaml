id: TP_IMST2_MW_STA_06
summary: A phone cannot divert its answer to a MESSAGE from another network by changing Via
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: MESSAGE, by: peer, to: ue1}
  - {expect: MESSAGE, at: ue1}
  - {send: 200, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 200, at: peer, for: MESSAGE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: 200 MESSAGE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: 200 MESSAGE}}
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE, ue1 -> a 200 MESSAGE]
