id: TP_IMST2_IC_INI_06
summary: An incoming INVITE gains Session-Expires
lab:
  border: ibcf
  a: {ibcf.session_timer: {required: true}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1}
checks:
  - id: session-expires
    when: peer -> a INVITE without Session-Expires
    message: a -> ue1 INVITE
    has: Session-Expires
    rules: [ibcf.session-expires]
  - id: sequence
    sequence:
      - peer -> a -> ue1 INVITE
