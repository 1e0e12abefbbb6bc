id: TP_IMST2_MW_STA_02
summary: An outgoing MESSAGE's preferred identity is asserted, with the stored display name
users:
  user_1@a: {display_name: User One}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, headers: {P-Preferred-Identity: "<$ue1.public>"}}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: MESSAGE}}
  - {id: asserted, use: mw-sender-asserted, with: {KIND: MESSAGE}}
  - {id: no-preferred-on-mw, use: mw-removed-on-mw, with: {KIND: MESSAGE, FIELD: P-Preferred-Identity}}
  - {id: asserted-on-mw, use: mw-asserted-on-mw, with: {KIND: MESSAGE}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
