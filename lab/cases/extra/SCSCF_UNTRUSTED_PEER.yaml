id: SCSCF_UNTRUSTED_PEER
summary: An untrusted network is not shown the caller's asserted identity, nor believed about the callee's
lab: {a: {peers.ims-b.trusted: false}}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - id: not-shown
    when: a.pcscf -> a.scscf MESSAGE with P-Asserted-Identity
    message: a -> peer MESSAGE
    lacks: P-Asserted-Identity
    rules: [scscf.trust-domain]
  - id: not-believed
    when: peer -> a 200 MESSAGE with P-Asserted-Identity
    message: a.scscf -> a.pcscf 200 MESSAGE
    lacks: P-Asserted-Identity
    rules: [scscf.trust-domain]
  - id: sequence
    sequence:
      - ue1 -> a -> peer MESSAGE
      - peer -> a -> ue1 200 MESSAGE
