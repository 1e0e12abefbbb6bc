id: TP_IMST2_MW_TAR_03
summary: A phone's re-INVITE gains the P-CSCF's Via and Record-Route, and new access charging information
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: reinvite, from: ue1, to: peer}
checks:
  - {id: via, use: mw-behind-pcscf, with: {KIND: subsequent INVITE}, has: Via.1 is a.pcscf}
  - id: record-route
    use: mw-behind-pcscf
    with: {KIND: subsequent INVITE}
    has: [Record-Route.1 is a.pcscf, Record-Route.1.scheme = sip]
    rules: [pcscf.record-route-refresh]
  - id: access-charging-info
    use: mw-behind-pcscf
    with: {KIND: subsequent INVITE}
    given: {first: a.pcscf -> a initial INVITE}
    has: P-Charging-Vector;access-network-charging-info
    lacks: P-Charging-Vector;access-network-charging-info ==
      $first.P-Charging-Vector;access-network-charging-info
    rules: [pcscf.access-charging-info]
  - {id: via-on-mw, use: mw-outgoing, with: {KIND: subsequent INVITE}, has: Via is a.pcscf}
  - {id: record-route-on-mw, use: mw-outgoing, with: {KIND: subsequent INVITE}, has: Record-Route is a.pcscf}
  - {id: trying, use: mw-trying-to-phone, with: {KIND: subsequent INVITE}}
  - id: sequence
    sequence: [mw-call-out, {use: mw-invite-out, with: {KIND: subsequent INVITE}}]
