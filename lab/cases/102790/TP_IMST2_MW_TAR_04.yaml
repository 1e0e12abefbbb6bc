id: TP_IMST2_MW_TAR_04
summary: The 200 to a phone's re-INVITE has the same entry of the P-CSCF in Record-Route as the first
parties:
  ue1: {user: user_1@a, sec-agree: true}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: connect, from: ue1, to: peer}
  - {flow: reinvite, from: ue1, to: peer}
checks:
  - id: record-route
    use: mw-incoming
    with: {KIND: subsequent 200 INVITE}
    given: {first: a -> ue1 initial 200 INVITE}
    has:
      - Record-Route is a.pcscf
      - Record-Route(a.pcscf).host == $first.Record-Route(a.pcscf).host
      - Record-Route(a.pcscf).port == $first.Record-Route(a.pcscf).port
    rules: [pcscf.record-route-refresh]
  - id: sequence
    sequence:
      - mw-call-out
      - ue1 -> a -> peer subsequent INVITE
      - peer -> a -> ue1 subsequent 200 INVITE
