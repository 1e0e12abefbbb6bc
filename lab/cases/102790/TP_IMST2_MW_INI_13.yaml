id: TP_IMST2_MW_INI_13
summary: A callee's 200 with an altered Record-Route is dropped or restored
note: The phone also adds comp to the P-CSCF's entry, so that there is one to remove.
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {send: INVITE, by: peer, to: ue1}
  - {expect: INVITE, at: ue1, save: {entry: Record-Route}}
  - send: 200
    by: ue1
    headers: {Record-Route: [$entry, "<sip:127.10.2.99;lr>"]}
    edit: {Record-Route: [";lr", ";lr;comp=sigcomp"]}
  - {expect: 200, at: peer, for: INVITE, optional: true}
checks:
  - {id: record-route, use: mw-record-route-policed, with: {KIND: 200 INVITE}}
  - {id: record-route-on-mw, use: mw-record-route-on-mw, with: {KIND: 200 INVITE}}
  - id: sequence
    sequence: [peer -> a -> ue1 INVITE, ue1 -> a 200 INVITE]
