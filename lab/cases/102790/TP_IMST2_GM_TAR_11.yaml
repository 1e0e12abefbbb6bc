id: TP_IMST2_GM_TAR_11
summary: The callee cannot divert its refusal of a re-INVITE by changing Via
lab:
  a: {pcscf.wrong_response: drop}
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: connect, from: ue1, to: ue2}
  - {send: INVITE, by: ue1}
  - {expect: INVITE, at: ue2}
  - {send: 488, by: ue2, for: INVITE, edit: {Via: [$ue1.ip, 127.10.1.99]}}
  - either:
      - [{expect: 488, at: ue1, for: INVITE}]
      - [{never: 488, at: ue1, for: INVITE}]
checks:
  - id: dropped-or-restored
    given: {request: ue1 -> a subsequent INVITE}
    when: ue2 -> a subsequent 4xx INVITE with Via contains .1.99
    either:
      - never:
          - a -> ue1 subsequent 4xx INVITE
          - a.pcscf -> a.scscf 4xx INVITE
      - message: a -> ue1 subsequent 4xx INVITE
        has: Via == $request.Via
        lacks: Via contains .1.99
    rules: [pcscf.response-via]
  - id: sequence
    either:
      - sequence:
          - a -> ue2 subsequent INVITE
          - ue2 -> a subsequent 4xx INVITE with Via contains .1.99
          - no a -> ue1 subsequent 4xx INVITE
      - sequence:
          - a -> ue2 subsequent INVITE
          - ue2 -> a subsequent 4xx INVITE with Via contains .1.99
          - a -> ue1 subsequent 4xx INVITE
