id: TP_IMST2_MW_TAR_05
summary: An incoming re-INVITE has the P-CSCF on top of Via and Record-Route
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: reinvite, from: peer, to: ue1}
checks:
  - {id: via, use: mw-protected-via, with: {KIND: subsequent INVITE}}
  - id: record-route
    use: mw-incoming
    with: {KIND: subsequent INVITE}
    has: Record-Route.1 is a.pcscf
    rules: [pcscf.record-route-refresh]
  - {id: trying, use: mw-trying-to-peer, with: {KIND: subsequent INVITE}}
  - id: sequence
    sequence: [mw-call-out, {use: mw-invite-in, with: {KIND: subsequent INVITE}}]
