id: SCSCF_FOREIGN_WATCHER
summary: A user cannot watch another's registration
parties: {ue1: user_1@a, ue2: user_2@a}
steps:
  - {send: SUBSCRIBE, by: ue2, to: ue1, headers: {Event: reg}}
  - {expect: 403, at: ue2}
  - {never: NOTIFY, at: ue2}
checks:
  - id: refused
    when: ue2 -> a SUBSCRIBE
    message: a -> ue2 403 SUBSCRIBE
    never: a -> ue2 NOTIFY
    rules: [scscf.reg-authorise]
  - id: sequence
    sequence:
      - ue2 -> a SUBSCRIBE
      - a -> ue2 403 SUBSCRIBE
