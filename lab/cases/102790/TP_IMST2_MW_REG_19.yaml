id: TP_IMST2_MW_REG_19
summary: Without AKA, a refresh that has no Authorization gets 200
note: Beyond the table, the 200 must be that of a registration, with the contact and a Service-Route.
lab: {a: {scscf.authentication: none}}
parties:
  visited: {plays: pcscf, user: user_1@a}
steps:
  - send: REGISTER
    by: visited
    headers: {Authorization: ~}
  - {expect: 200, at: visited, for: REGISTER}
checks:
  - id: refreshed
    when: visited -> a REGISTER without Authorization
    message: a -> visited 200 REGISTER
    has: [Contact.uri = $when.Contact.uri, Service-Route]
    rules: [scscf.service-route]
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 200 REGISTER
      - visited -> a REGISTER
      - a -> visited 200 REGISTER
