id: TP_IMST2_GM_SUB_09
summary: The caller cannot divert its answer to a BYE by changing Via
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: BYE, by: ue2}
  - {expect: BYE, at: ue1}
  - {send: 200, by: ue1, for: BYE, edit: {Via: [$ue2.ip, 127.10.1.99]}}
  - either:
      - [{expect: 200, at: ue2, for: BYE}]
      - [{never: 200, at: ue2, for: BYE}]
checks:
  - id: dropped-or-restored
    given: {request: ue2 -> a BYE}
    when: ue1 -> a 200 BYE with Via contains .1.99
    either:
      - never:
          - a -> ue2 200 BYE
          - a.pcscf -> a.scscf 200 BYE
      - message: a -> ue2 200 BYE
        has: Via == $request.Via
        lacks: Via contains .1.99
    rules: [pcscf.response-via]
  - id: sequence
    either:
      - sequence:
          - a -> ue1 BYE
          - ue1 -> a 200 BYE with Via contains .1.99
          - no a -> ue2 200 BYE
      - sequence:
          - a -> ue1 BYE
          - ue1 -> a 200 BYE with Via contains .1.99
          - a -> ue2 200 BYE
