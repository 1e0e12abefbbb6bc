id: TD_IMS_REG_0006
summary: A NOTIFY shortens a visitor's registration, and its next REGISTER is challenged
lab: {border: ibcf}
parties:
  ue_b: {user: user_1@b, visits: a}
steps:
  - {flow: watch-registration, from: ue_b}
  - {reauthenticate: ue_b}
  - {expect: NOTIFY, at: ue_b, with: {body: shortened}}
  - {register: ue_b}
checks:
  - use: registration-notified
    id: phone-notified
    with: {EVENT: shortened, STATE: active, TARGET: To.uri = $ue_b.public}
    rules: [scscf.reg-notify]
  - use: registration-notified
    id: pcscf-notified
    with: {EVENT: shortened, STATE: active, TARGET: To is a.pcscf}
    rules: [scscf.reg-notify]
  - id: challenged-again
    when: a.pcscf -> ue_b NOTIFY with xml.contact;event = shortened
    message: b.ibcf -> a.ibcf final REGISTER
    has: status = 401
    rules: [scscf.reauthenticate]
  - id: sequence
    sequence:
      - roaming-registration
      - roaming-subscription
      - {use: home-to-roamer, with: {MSG: NOTIFY with xml.contact;event = shortened}}
      - roaming-registration
