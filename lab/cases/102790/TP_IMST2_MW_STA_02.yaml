id: TP_IMST2_MW_STA_02
summary: An outgoing MESSAGE's preferred identity is asserted, with the stored display name
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer, headers: {P-Preferred-Identity: "<$ue1.public>"}}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: MESSAGE}}
  - {id: asserted, use: mw-sender-asserted, with: {KIND: MESSAGE}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
