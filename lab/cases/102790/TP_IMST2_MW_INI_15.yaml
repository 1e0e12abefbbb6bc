id: TP_IMST2_MW_INI_15
summary: An outgoing INVITE gains Session-Expires, with no refresher
lab:
  a: {pcscf.session_timer.required: true}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
checks:
  - id: session-expires
    use: mw-outgoing
    with: {KIND: initial INVITE}
    when: ue1 -> a INVITE without Session-Expires
    has: Session-Expires
    lacks: Session-Expires;refresher
    rules: [pcscf.session-expires]
  - {id: trying, use: mw-trying-to-phone, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-out, with: {KIND: initial INVITE}}]
