id: TP_IMST2_MW_SUB_05
summary: The other network's BYE that leaves the route set is refused or corrected
note: Step 2b is on Gm. The stored route set ends at the P-CSCF, so no Route is left.
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
  - {send: 200, by: ue1}
  - {expect: 200, at: peer, save: {entry: Record-Route}}
  - {send: ACK, by: peer}
  - {expect: ACK, at: ue1}
  - {send: BYE, by: peer, edit: {Route: ["<[^>]*$a.pcscf.ip[^>]*>", "$entry, <sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: peer}, {never: BYE, at: ue1}]
      - [{expect: BYE, at: ue1}]
checks:
  - id: route
    when: peer -> a BYE without Route.last is a.pcscf
    either:
      - {message: a -> peer 400 BYE, never: a.pcscf -> any BYE}
      - {message: a -> ue1 BYE, lacks: Route}
    rules: [pcscf.dialog-route]
  - id: sequence
    sequence: [mw-call-in, peer -> a BYE]
    either:
      - sequence: [peer -> a BYE, no a -> ue1 BYE, a -> peer 400 BYE]
      - sequence: [peer -> a -> ue1 BYE]
