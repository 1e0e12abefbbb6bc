id: TP_IMST2_MW_STA_03
summary: The P-CSCF gives an outgoing MESSAGE an icid
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: message, from: ue1, to: peer}
checks:
  - {id: icid, use: mw-icid, with: {KIND: MESSAGE}}
  - {id: icid-on-mw, use: mw-icid-on-mw, with: {KIND: MESSAGE}}
  - id: sequence
    sequence: [ue1 -> a -> peer MESSAGE]
