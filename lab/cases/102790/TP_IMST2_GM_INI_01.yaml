id: TP_IMST2_GM_INI_01
summary: An INVITE gets 100, and reaches the callee through the P-CSCF with no charging header
parties:
  ue1: user_1@a
  ue2: user_2@a
steps:
  - {flow: invite, from: ue1, to: ue2}
  - {expect: 100, at: ue1}
checks:
  - id: trying
    when: ue1 -> a initial INVITE
    message: a -> ue1 100 INVITE
  - id: record-route
    when: ue1 -> a initial INVITE
    message: a -> ue2 INVITE
    has: Record-Route.1 is a.pcscf
    rules: [pcscf.record-route]
  - id: via
    when: ue1 -> a initial INVITE
    message: a -> ue2 INVITE
    has: Via.1 is a.pcscf
  - id: no-charging-vector
    when: ue1 -> a initial INVITE
    message: a -> ue2 INVITE
    lacks: P-Charging-Vector
    rules: [pcscf.charging-to-phone]
  - id: no-charging-addresses
    when: ue1 -> a initial INVITE
    message: a -> ue2 INVITE
    lacks: P-Charging-Function-Addresses
    rules: [pcscf.charging-to-phone]
  - id: sequence
    sequence:
      - ue1 -> a INVITE
      - also a -> ue1 100 INVITE
      - a -> ue2 INVITE
