id: TP_IMST2_IC_SUB_05
summary: The phone's 200 to a BYE leaves with no inner node in Via
note: A response cannot gain a Via (RFC 3261 16.7). The BYE brings a token of the IBCF's, which must leave as a token again
lab:
  border: hiding
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: obtain-token, from: ue1, to: peer}
  - {flow: connect, from: ue1, to: peer}
  - {send: BYE, by: peer, edit: {Via: ['$$', ', $token']}}
  - {expect: BYE, at: ue1}
  - {send: 200, by: ue1}
  - {expect: 200, at: peer, for: BYE}
checks:
  - {id: via, use: ic-via-returned, with: {KIND: 200 BYE}}
  - id: hidden-via
    use: mw-outgoing
    with: {KIND: 200 BYE}
    has: Via;tokenized-by = $a.domain
    lacks: Via is a.pcscf | a.icscf | a.scscf
    rules: [ibcf.hide-via]
  - id: sequence
    sequence:
      - mw-call-out
      - peer -> a -> ue1 BYE
      - ue1 -> a -> peer 200 BYE
