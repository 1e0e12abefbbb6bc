id: TP_IMST2_GM_SUB_08
summary: The callee cannot divert its answer to a BYE by changing Via
lab:
  a: {pcscf.wrong_response: drop}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue1}
  - {expect: BYE, at: ue2}
  - {send: 200, by: ue2, for: BYE, edit: {Via: [$ue1.ip, 127.10.1.99]}}
  - either:
      - [{expect: 200, at: ue1, for: BYE}]
      - [{never: 200, at: ue1, for: BYE}]
checks:
  - id: dropped-or-restored
    given: {request: ue1 -> a BYE}
    when: ue2 -> a 200 BYE with Via contains .1.99
    either:
      - never:
          - a -> ue1 200 BYE
          - a.pcscf -> a.scscf 200 BYE
      - message: a -> ue1 200 BYE
        has: Via == $request.Via
        lacks: Via contains .1.99
    rules: [pcscf.response-via]
  - id: sequence
    either:
      - sequence:
          - a -> ue2 BYE
          - ue2 -> a 200 BYE with Via contains .1.99
          - no a -> ue1 200 BYE
      - sequence:
          - a -> ue2 BYE
          - ue2 -> a 200 BYE with Via contains .1.99
          - a -> ue1 200 BYE
