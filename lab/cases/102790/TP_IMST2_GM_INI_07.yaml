id: TP_IMST2_GM_INI_07
summary: The P-CSCF answers 422, and names its minimum, when the session interval is below it
note: The table calls the interval acceptable; the purpose needs one that is too short
lab:
  a: {pcscf.session_timer: {required: true, interval: 1800, minimum: 600}}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: INVITE, by: ue1, to: ue2, headers: {Supported: timer, Session-Expires: "120"}}
  - {expect: 422, at: ue1}
checks:
  - id: min-se
    when: ue1 -> a INVITE with Supported = timer with Session-Expires
    message: a -> ue1 422 INVITE
    has: Min-SE.number > $when.Session-Expires.number
    rules: [pcscf.session-minimum]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - a -> ue1 422 INVITE
    rules: [pcscf.session-minimum]
