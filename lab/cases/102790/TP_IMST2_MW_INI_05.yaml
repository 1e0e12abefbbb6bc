id: TP_IMST2_MW_INI_05
summary: An outgoing INVITE's preferred identity is asserted, with the stored display name
users:
  user_1@a: {display_name: User One}
parties:
  ue1: user_1@a
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: ue1, to: peer, headers: {P-Preferred-Identity: "<$ue1.public>"}}
checks:
  - {id: no-preferred, use: mw-preferred-removed, with: {KIND: initial INVITE}}
  - {id: asserted, use: mw-sender-asserted, with: {KIND: initial INVITE}}
  - {id: no-preferred-on-mw, use: mw-removed-on-mw, with: {KIND: initial INVITE, FIELD: P-Preferred-Identity}}
  - {id: asserted-on-mw, use: mw-asserted-on-mw, with: {KIND: initial INVITE}}
  - {id: trying, use: mw-trying-to-phone, with: {KIND: initial INVITE}}
  - id: sequence
    sequence: [{use: mw-invite-out, with: {KIND: initial INVITE}}]
