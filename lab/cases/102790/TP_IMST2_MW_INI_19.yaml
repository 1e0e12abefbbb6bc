id: TP_IMST2_MW_INI_19
summary: The Session-Expires that an incoming INVITE gains is above its Min-SE
note: The summary says "not lower" and the table "greater"; the stricter one is checked.
lab:
  a: {pcscf.session_timer.required: true}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1, headers: {Min-SE: 3600}}
checks:
  - id: above-minimum
    use: mw-incoming
    with: {KIND: initial INVITE}
    when: peer -> a INVITE without Session-Expires with Min-SE
    has: Session-Expires > $when.Min-SE
    rules: [pcscf.session-expires]
  - {id: trying, use: mw-trying-to-peer, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-in, with: {KIND: initial INVITE}}]
