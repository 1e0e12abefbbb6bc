id: TP_IMST2_MW_INI_18
summary: An incoming INVITE gains Session-Expires, with no refresher
lab:
  a: {pcscf.session_timer.required: true}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
checks:
  - id: session-expires
    use: mw-incoming
    with: {KIND: initial INVITE}
    when: peer -> a INVITE without Session-Expires
    has: Session-Expires
    lacks: Session-Expires;refresher
    rules: [pcscf.session-expires]
  - {id: trying, use: mw-trying-to-peer, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-in, with: {KIND: initial INVITE}}]
