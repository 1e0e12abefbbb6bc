id: TP_IMST2_GM_STA_01
summary: A MESSAGE whose Route is not the Service-Route is refused or corrected
lab:
  a: {pcscf.wrong_route: reject}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {send: MESSAGE, by: ue1, to: ue2, headers: {Route: ["<sip:$a.pcscf;lr>", "<sip:127.10.1.99;lr>"]}}
  - either:
      - [{expect: 400, at: ue1}, {never: MESSAGE, at: ue2}]
      - [{expect: MESSAGE, at: ue2}, {expect: 100, at: ue1, for: MESSAGE}]
checks:
  - id: refused-or-corrected
    when: ue1 -> a MESSAGE with Route contains .1.99
    either:
      - message: a -> ue1 400 MESSAGE
        never: a -> ue2 MESSAGE
      - message: a -> ue2 MESSAGE
        lacks: Route contains .1.99
    rules: [pcscf.service-route]
  - id: sequence
    either:
      - sequence:
          - ue1 -> a MESSAGE with Route contains .1.99
          - a -> ue1 400 MESSAGE
          - no a -> ue2 MESSAGE
      - sequence:
          - ue1 -> a MESSAGE with Route contains .1.99
          - also a -> ue1 100 MESSAGE
          - a -> ue2 MESSAGE
    rules: [pcscf.service-route]
