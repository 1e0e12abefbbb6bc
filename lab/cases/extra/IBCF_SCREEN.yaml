id: IBCF_SCREEN
summary: What an untrusted peer asserts does not pass the entry point
lab:
  border: ibcf
  a: {peers.ims-b.trusted: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: peer, to: ue1, headers: {P-Served-User: '<${ue1.public}>;sescase=orig'}}
checks:
  - id: screened
    when: peer -> a MESSAGE with P-Asserted-Identity with P-Served-User
    message: a.ibcf -> a MESSAGE
    lacks: [P-Asserted-Identity, P-Served-User]
    rules: [ibcf.screen]
  - id: sequence
    sequence:
      - peer -> a -> ue1 MESSAGE
