id: TP_IMST2_IC_STA_02
summary: An outgoing INVITE gains Session-Expires
lab:
  border: hiding
  a: {ibcf.session_timer: {required: true}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer}
checks:
  - id: session-expires
    when: ue1 -> a INVITE without Session-Expires
    message: a -> peer INVITE
    has: Session-Expires
    rules: [ibcf.session-expires]
  - id: sequence
    sequence:
      - ue1 -> a -> peer INVITE
