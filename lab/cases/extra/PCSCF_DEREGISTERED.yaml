id: PCSCF_DEREGISTERED
summary: After the network has de-registered a user, the P-CSCF lets the phone send nothing more
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {wait: quiet}
  - {deregister: ue1}
  - {wait: quiet}
  - {send: MESSAGE, by: ue1, to: ue2}
  - {expect: 4xx, at: ue1, for: MESSAGE}
checks:
  - id: not-forwarded
    when: ue1 -> a MESSAGE
    never: a.pcscf -> any MESSAGE
    rules: [pcscf.reg-subscribe, pcscf.reg-notify]
  - id: sequence
    sequence:
      - a.scscf -> a.pcscf NOTIFY with xml.contact;state = terminated
      - ue1 -> a MESSAGE
      - a -> ue1 403 MESSAGE
