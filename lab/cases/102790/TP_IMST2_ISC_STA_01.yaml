id: TP_IMST2_ISC_STA_01
summary: A MESSAGE to a trusted AS has the asserted service, both routes and a type 3 IOI first
note: The user roams, so that there is a received orig-ioi, and names the service that the MESSAGE is for.
users:
  user_1@a:
    criteria:
      - {method: MESSAGE, case: originating, server: $as1.address}
parties:
  ue1: {plays: pcscf, user: user_1@a}
  ue2: {user: user_2@a, register: false}
  as1: {plays: as}
steps:
  - flow: message
    from: ue1
    to: as1
    dial: $ue2.public
    headers:
      P-Preferred-Service: "urn:urn-7:3gpp-service.ims.icsi.oma.cpm.msg"
      P-Charging-Vector: icid-value=visited;orig-ioi="Type 1 $b.ioi"
checks:
  - id: asserted-service
    when: ue1 -> a MESSAGE
    message: a.scscf -> as1 MESSAGE
    has: P-Asserted-Service = $when.P-Preferred-Service
    rules: [scscf.asserted-service]
  - id: route-to-server
    when: ue1 -> a MESSAGE
    message: a.scscf -> as1 MESSAGE
    has: Route.1 is as1
    rules: [scscf.filter-criteria]
  - id: route-back
    when: ue1 -> a MESSAGE
    message: a.scscf -> as1 MESSAGE
    has: Route.2 is a.scscf
    rules: [scscf.filter-criteria]
  - id: type-3-ioi-first
    when: ue1 -> a MESSAGE
    message: a.scscf -> as1 MESSAGE
    has:
      - P-Charging-Vector;orig-ioi.1 ~ ^Type.?3
      - P-Charging-Vector;orig-ioi = $when.P-Charging-Vector;orig-ioi
    rules: [scscf.server-ioi]
  - id: sequence
    sequence:
      - ue1 -> a.scscf -> as1 MESSAGE
