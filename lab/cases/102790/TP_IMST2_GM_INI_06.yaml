id: TP_IMST2_GM_INI_06
summary: A callee's 4xx with an altered Via is dropped or restored
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2}
  - {send: 486, by: ue2, for: INVITE, edit: {Via: [$ue1.ip, 127.10.1.99]}}
  - either:
      - [{expect: 486, at: ue1, for: INVITE}]
      - [{never: 486, at: ue1, for: INVITE}]
checks:
  - id: dropped-or-restored
    given: {request: ue1 -> a INVITE}
    when: ue2 -> a 4xx INVITE with Via contains .1.99
    either:
      - never:
          - a -> ue1 4xx INVITE
          - a.pcscf -> a.scscf 4xx INVITE
      - message: a -> ue1 4xx INVITE
        has: Via == $request.Via
        lacks: Via contains .1.99
    rules: [pcscf.response-via]
  - id: sequence
    either:
      - sequence:
          - a -> ue2 INVITE
          - ue2 -> a 4xx INVITE with Via contains .1.99
          - no a -> ue1 4xx INVITE
      - sequence:
          - a -> ue2 INVITE
          - ue2 -> a 4xx INVITE with Via contains .1.99
          - a -> ue1 4xx INVITE
