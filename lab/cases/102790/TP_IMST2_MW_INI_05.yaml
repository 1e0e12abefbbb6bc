id: TP_IMST2_MW_INI_05
summary: An outgoing INVITE's preferred identity is asserted, with the stored display name
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer, headers: {P-Preferred-Identity: "<$ue1.public>"}}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: initial INVITE}}
  - {id: asserted, use: mw-sender-asserted, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-out, with: {KIND: initial INVITE}}]
