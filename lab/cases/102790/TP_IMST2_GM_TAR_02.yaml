id: TP_IMST2_GM_TAR_02
summary: A re-INVITE with a Route that is not the dialog's is refused or corrected
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue1, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue1}, {never: INVITE, at: ue2}]
      - [{expect: INVITE, at: ue2}, {expect: 100, at: ue1, for: INVITE}]
checks:
  - id: refused-or-corrected
    when: ue1 -> a subsequent INVITE with Route contains .1.99
    either:
      - message: a -> ue1 400 INVITE
        never: a -> ue2 INVITE
      - message: a -> ue2 INVITE
        lacks: Route contains .1.99
    rules: [pcscf.dialog-route]
  - id: sequence
    either:
      - sequence:
          - ue1 -> a subsequent INVITE with Route contains .1.99
          - a -> ue1 400 INVITE
          - no a -> ue2 INVITE
      - sequence:
          - ue1 -> a subsequent INVITE with Route contains .1.99
          - also a -> ue1 100 INVITE
          - a -> ue2 INVITE
    rules: [pcscf.dialog-route]
