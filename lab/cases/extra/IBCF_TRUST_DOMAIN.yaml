id: IBCF_TRUST_DOMAIN
summary: An untrusted peer is not shown a withheld identity
lab:
  border: ibcf
  a: {peers.ims-b.trusted: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, headers: {Privacy: id}}
checks:
  - id: withheld
    when: ue1 -> a MESSAGE with Privacy = id
    message: a -> peer MESSAGE
    lacks: P-Asserted-Identity
    rules: [ibcf.trust-domain]
  - id: sequence
    sequence:
      - ue1 -> a -> peer MESSAGE
