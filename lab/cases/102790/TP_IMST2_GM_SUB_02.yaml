id: TP_IMST2_GM_SUB_02
summary: The caller's BYE with a Route that is not the dialog's is refused or corrected
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue1, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue1}, {never: BYE, at: ue2}]
      - [{expect: BYE, at: ue2}]
checks:
  - id: refused-or-corrected
    when: ue1 -> a subsequent BYE with Route contains .1.99
    either:
      - message: a -> ue1 400 BYE
        never: a -> ue2 BYE
      - message: a -> ue2 BYE
        lacks: Route contains .1.99
    rules: [pcscf.dialog-route]
  - id: sequence
    either:
      - sequence:
          - ue1 -> a subsequent BYE with Route contains .1.99
          - a -> ue1 400 BYE
          - no a -> ue2 BYE
      - sequence:
          - ue1 -> a subsequent BYE with Route contains .1.99
          - a -> ue2 BYE
    rules: [pcscf.dialog-route]
