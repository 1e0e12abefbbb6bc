id: TP_IMST2_MW_GEN_15
summary: A phone's MESSAGE loses P-Media-Authorization
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, headers: {P-Media-Authorization: 0020000100100101}}
checks:
  - id: no-media-authorization
    use: mw-removed-from-phone
    with: {KIND: MESSAGE, FIELD: P-Media-Authorization}
    rules: [pcscf.media-authorization]
  - {id: none-on-mw, use: mw-removed-on-mw, with: {KIND: MESSAGE, FIELD: P-Media-Authorization}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
