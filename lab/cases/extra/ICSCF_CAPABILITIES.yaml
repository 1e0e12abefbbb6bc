id: ICSCF_CAPABILITIES
summary: A user who needs a capability that no S-CSCF has gets 600
users:
  user_1@a: {capabilities: [7]}
parties:
  ue1: {user: user_1@a, register: false}
steps:
  - {send: REGISTER, by: ue1}
  - {expect: 600, at: ue1}
checks:
  - id: no-scscf
    when: a.hss -> a.icscf UAA with Mandatory-Capability = 7
    message: a -> ue1 600 REGISTER
    never: a.icscf -> a.scscf REGISTER
    rules: [icscf.capabilities]
  - id: sequence
    sequence:
      - ue1 -> a REGISTER
      - a.icscf -> a.hss UAR
      - a -> ue1 600 REGISTER
