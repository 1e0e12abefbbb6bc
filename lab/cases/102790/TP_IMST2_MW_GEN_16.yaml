id: TP_IMST2_MW_GEN_16
summary: A phone's 200 loses P-Media-Authorization
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: peer, to: ue1, answer-headers: {P-Media-Authorization: 0020000100100101}}
checks:
  - id: no-media-authorization
    use: mw-removed-from-phone
    with: {KIND: 200 MESSAGE, FIELD: P-Media-Authorization}
    rules: [pcscf.media-authorization]
  - {id: none-on-mw, use: mw-removed-on-mw, with: {KIND: 200 MESSAGE, FIELD: P-Media-Authorization}}
  - id: sequence
    sequence: [peer -> a -> ue1 MESSAGE, ue1 -> a -> peer 200 MESSAGE]
