id: HSS_OPERATOR
summary: Barring one identity of a registered user pushes the profile, and barring all ends the registration
parties:
  ue1: user_2@a
steps:
  - {http: PATCH /api/users/user_2_priv@ims-a.net, node: a.hss, json: {barred: $ue1.tel}}
  - {http: POST /api/users/user_2_priv@ims-a.net/bar, node: a.hss}
  - {wait: quiet}
checks:
  - id: pushed
    message: a.hss -> a.scscf PPR
    has:
      - User-Name = $ue1.private
      - User-Data contains <BarringIndication>1</BarringIndication><Identity>$ue1.tel
    rules: [hss.push-profile]
  - id: terminated
    message: a.hss -> a.scscf RTR
    has: [User-Name = $ue1.private, Public-Identity = $ue1.public, Reason-Code = 0]
    rules: [hss.terminate]
  - id: sequence
    sequence:
      - a.hss -> a.scscf PPR
      - a.scscf -> a.hss PPA with Result-Code = 2001
      - a.hss -> a.scscf RTR
      - a.scscf -> a.hss RTA with Result-Code = 2001
