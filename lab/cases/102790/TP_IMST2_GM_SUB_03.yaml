id: TP_IMST2_GM_SUB_03
summary: The callee's BYE with a Route that is not the dialog's is refused or corrected
lab:
  a: {pcscf.wrong_route: reject}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue2, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue2}, {never: BYE, at: ue1}]
      - [{expect: BYE, at: ue1}]
checks:
  - id: refused-or-corrected
    when: ue2 -> a subsequent BYE with Route contains .1.99
    either:
      - message: a -> ue2 400 BYE
        never: a -> ue1 BYE
      - message: a -> ue1 BYE
        lacks: Route contains .1.99
    rules: [pcscf.dialog-route]
  - id: sequence
    either:
      - sequence:
          - ue2 -> a subsequent BYE with Route contains .1.99
          - a -> ue2 400 BYE
          - no a -> ue1 BYE
      - sequence:
          - ue2 -> a subsequent BYE with Route contains .1.99
          - a -> ue1 BYE
    rules: [pcscf.dialog-route]
