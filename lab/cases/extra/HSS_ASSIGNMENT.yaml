id: HSS_ASSIGNMENT
summary: The HSS gives capabilities at first, then the S-CSCF's name, and forgets it on de-registration
users:
  user_3@a: {capabilities: [1], optional_capabilities: [2]}
parties:
  ue1: {user: user_3@a, register: false}
  ue2: user_1@a
steps:
  - {register: ue1}
  - {register: ue1, expires: 0}
  - {wait: quiet}
  - {send: MESSAGE, by: ue2, to: ue1}
  - {expect: 480, at: ue2}
checks:
  - id: capabilities
    when: a.icscf -> a.hss UAR with Public-Identity = $ue1.public
    message: a.hss -> a.icscf UAA
    has: [Experimental-Result-Code = 2001, Mandatory-Capability = 1, Optional-Capability = 2]
    lacks: Server-Name
    rules: [hss.capabilities]
  - id: same-scscf
    given: {mar: a.scscf -> a.hss MAR with Public-Identity = $ue1.public}
    when: a.icscf -> a.hss 2nd UAR with Public-Identity = $ue1.public
    message: a.hss -> a.icscf UAA
    has: [Experimental-Result-Code = 2002, Server-Name = $mar.Server-Name]
    rules: [hss.assigned-server]
  - id: implicit-set
    message: a -> ue1 200 REGISTER
    has:
      - P-Associated-URI.1 = $ue1.tel
      - P-Associated-URI.2 = $ue1.public
    rules: [hss.implicit-set]
  - id: forgotten
    when: ue2 -> a MESSAGE
    message: a.hss -> a.icscf LIA
    has: Experimental-Result-Code = 5003
    rules: [hss.clear-assignment]
  - id: sequence
    sequence:
      - a -> ue1 200 REGISTER
      - a.scscf -> a.hss SAR with Server-Assignment-Type = 5
      - a -> ue2 480 MESSAGE
