id: IBCF_TOKEN
summary: A request with a token that the IBCF did not make is refused
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {send: MESSAGE, by: peer, to: ue1, edit: {Via: ['$$', ', SIP/2.0/UDP ${a.domain};branch=z9hG4bKaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa;tokenized-by=${a.domain}']}}
  - {expect: 403, at: peer}
checks:
  - id: refused
    when: peer -> a MESSAGE with Via;tokenized-by = $a.domain
    message: a -> peer 403 MESSAGE
    never: a.ibcf -> a MESSAGE
    rules: [ibcf.token-check]
  - id: sequence
    sequence:
      - peer -> a MESSAGE
      - a -> peer 403 MESSAGE
