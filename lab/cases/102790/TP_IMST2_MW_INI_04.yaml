id: TP_IMST2_MW_INI_04
summary: An outgoing INVITE gains the P-CSCF's Via and Record-Route, and an icid
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
checks:
  - {id: via, use: mw-behind-pcscf, with: {KIND: initial INVITE}, has: Via.1 is a.pcscf}
  - id: route
    use: mw-behind-pcscf
    with: {KIND: initial INVITE}
    given: {registered: a -> a.pcscf 200 REGISTER}
    has: Route.1 = $registered.Service-Route.1
    note: The next hop on the Service-Route stands for "IMS".
  - id: record-route
    use: mw-behind-pcscf
    with: {KIND: initial INVITE}
    has: [Record-Route.1 is a.pcscf, Record-Route.1.scheme = sip]
    rules: [pcscf.record-route]
  - {id: icid, use: mw-icid, with: {KIND: initial INVITE}}
  - {id: icid-on-mw, use: mw-icid-on-mw, with: {KIND: initial INVITE}}
  - {id: via-on-mw, use: mw-outgoing, with: {KIND: initial INVITE}, has: Via is a.pcscf}
  - {id: record-route-on-mw, use: mw-outgoing, with: {KIND: initial INVITE}, has: Record-Route is a.pcscf}
  - {id: trying, use: mw-trying-to-phone, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-out, with: {KIND: initial INVITE}}]
