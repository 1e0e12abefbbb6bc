id: TP_IMST2_GM_INI_08
summary: An INVITE with an acceptable session interval gets 100 and is forwarded with it
lab:
  a: {pcscf.session_timer: {required: true, interval: 1800, minimum: 600}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2, headers: {Supported: timer, Session-Expires: "900"}}
  - {expect: 100, at: ue1}
checks:
  - id: trying
    when: ue1 -> a INVITE with Supported = timer with Session-Expires
    message: a -> ue1 100 INVITE
  - id: session-expires
    when: ue1 -> a INVITE with Supported = timer with Session-Expires
    message: a -> ue2 INVITE
    has: Session-Expires.number > 0
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - also a -> ue1 100 INVITE
      - a -> ue2 INVITE
