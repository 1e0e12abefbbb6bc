id: TD_IMS_REG_0005
summary: The home network de-registers a roaming user, and tells the phone and the visited P-CSCF
lab: {border: ibcf}
parties:
  ue_b: {user: user_1@b, visits: a}
steps:
  - {flow: watch-registration, from: ue_b}
  - {deregister: ue_b}
  - {expect: NOTIFY, at: ue_b, with: {body: terminated}}
  - {wait: quiet}
  - {send: MESSAGE, by: ue_b, to: ue_b}
  - {expect: 4xx, at: ue_b, optional: true}
checks:
  - use: registration-notified
    id: phone-notified
    with: {EVENT: rejected | deactivated, STATE: terminated, TARGET: To.uri = $ue_b.public}
    rules: [scscf.reg-notify]
  - use: registration-notified
    id: pcscf-notified
    with: {EVENT: rejected | deactivated, STATE: terminated, TARGET: To is a.pcscf}
    rules: [scscf.reg-notify]
  - id: no-longer-served
    note: The P-CSCF may refuse the request or drop it.
    when: ue_b -> a.pcscf MESSAGE
    never: a.ibcf -> b.ibcf MESSAGE
    rules: [pcscf.reg-notify]
  - id: sequence
    sequence:
      - roaming-registration
      - roaming-subscription
      - {use: home-to-roamer, with: {MSG: NOTIFY with xml.registration;state = terminated}}
      - {use: roamer-to-home, with: {MSG: 200 NOTIFY}}
