id: UC_12
summary: A call rings both devices of user B, and the one that does not answer is cancelled
lab: {border: ibcf}
parties:
  ue_a: user_1@a
  ue_b: user_1@b
  ue_b2: user_1@b
steps:
  - {flow: invite, from: ue_a, to: ue_b}
  - {expect: INVITE, at: ue_b2}
  - {send: 180, by: ue_b}
  - {send: 180, by: ue_b2}
  - {expect: 180, at: ue_a}
  - {expect: 180, at: ue_a}
  - {flow: answer, from: ue_a, to: ue_b}
  - {expect: CANCEL, at: ue_b2}
  - {send: 200, by: ue_b2}
  - {send: 487, by: ue_b2, for: INVITE}
  - {voice: [ue_a, ue_b]}
  - {flow: hang-up, from: ue_a, to: ue_b}
checks:
  - id: forked-at-home
    when: a.ibcf -> b.ibcf initial INVITE
    sequence: [also b -> ue_b INVITE, also b -> ue_b2 INVITE]
    never: a.ibcf -> b.ibcf initial INVITE
    rules: [scscf.fork]
  - id: two-early-dialogs
    when: b.ibcf -> a.ibcf 180 INVITE
    message: b.ibcf -> a.ibcf 180 INVITE
    lacks: To;tag = $when.To;tag
    rules: [scscf.fork]
  - id: loser-stays-at-home
    when: ue_b -> b 200 INVITE
    message: b -> ue_b2 CANCEL
    never: b.ibcf -> a.ibcf 487 INVITE
  - id: sequence
    sequence:
      - {use: a-to-b, with: {MSG: INVITE}}
      - {use: b-to-a, with: {MSG: 180 INVITE}}
      - also b -> ue_b2 CANCEL
      - also ue_b2 -> b 487 INVITE
      - {use: b-to-a, with: {MSG: 200 INVITE}}
      - {use: a-to-b, with: {MSG: ACK}}
      - {use: release, with: {THERE: a-to-b, BACK: b-to-a}}
