id: ICSCF_ORIG
summary: An untrusted peer gets no originating service
lab:
  a: {peers.ims-b.trusted: false}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: MESSAGE, by: peer, to: ue1, headers: {Route: '<sip:${a.scscf};lr;orig>'}}
  - {expect: 403, at: peer}
checks:
  - id: refused
    when: peer -> a MESSAGE with Route;orig
    message: a -> peer 403 MESSAGE
    never: a.icscf -> a.scscf MESSAGE
    rules: [icscf.orig-untrusted]
  - id: sequence
    sequence:
      - peer -> a MESSAGE
      - a -> peer 403 MESSAGE
