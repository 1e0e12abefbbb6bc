id: TP_IMST2_GM_TAR_12
summary: The caller cannot divert its refusal of a re-INVITE by changing Via
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue2}
  - {expect: INVITE, at: ue1}
  - {send: 488, by: ue1, for: INVITE, edit: {Via: [$ue2.ip, 127.10.1.99]}}
  - either:
      - [{expect: 488, at: ue2, for: INVITE}]
      - [{never: 488, at: ue2, for: INVITE}]
checks:
  - id: dropped-or-restored
    given: {request: ue2 -> a subsequent INVITE}
    when: ue1 -> a subsequent 4xx INVITE with Via contains .1.99
    either:
      - never:
          - a -> ue2 subsequent 4xx INVITE
          - a.pcscf -> a.scscf 4xx INVITE
      - message: a -> ue2 subsequent 4xx INVITE
        has: Via == $request.Via
        lacks: Via contains .1.99
    rules: [pcscf.response-via]
  - id: sequence
    either:
      - sequence:
          - a -> ue1 subsequent INVITE
          - ue1 -> a subsequent 4xx INVITE with Via contains .1.99
          - no a -> ue2 subsequent 4xx INVITE
      - sequence:
          - a -> ue1 subsequent INVITE
          - ue1 -> a subsequent 4xx INVITE with Via contains .1.99
          - a -> ue2 subsequent 4xx INVITE
