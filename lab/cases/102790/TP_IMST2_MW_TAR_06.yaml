id: TP_IMST2_MW_TAR_06
summary: A phone cannot divert its answer to a re-INVITE from another network by changing Via
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: peer, to: ue1}
  - {send: INVITE, by: peer}
  - {expect: INVITE, at: ue1}
  - {send: 200, by: ue1, edit: {Via: [$peer.ip, 127.10.2.99]}}
  - {expect: 200, at: peer, for: INVITE, optional: true}
checks:
  - {id: via, use: mw-via-policed, with: {KIND: subsequent 200 INVITE}}
  - {id: via-on-mw, use: mw-via-on-mw, with: {KIND: subsequent 200 INVITE}}
  - id: sequence
    sequence: [mw-call-in, peer -> a -> ue1 subsequent INVITE, ue1 -> a subsequent 200 INVITE]
