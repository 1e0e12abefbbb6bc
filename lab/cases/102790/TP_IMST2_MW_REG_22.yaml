id: TP_IMST2_MW_REG_22
summary: The right AKA answer gets a 200 with the routes, identities, contact and charging headers
note: Charging function addresses go only to a P-CSCF that counts as part of the home network.
lab: {a: {peers.ims-b.charging_addresses: true}}
parties:
  visited: {plays: pcscf, user: user_2@a, register: false}
steps:
  - {register: visited}
checks:
  - id: path
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: Path == $when.Path
    rules: [scscf.path]
  - id: associated-uris
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: [P-Associated-URI = $visited.public, P-Associated-URI = $visited.tel]
    rules: [scscf.associated-uris]
  - id: service-route
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: Service-Route is a.scscf
    rules: [scscf.service-route]
  - id: charging-addresses
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: P-Charging-Function-Addresses
    rules: [scscf.charging-addresses]
  - id: charging-vector
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: [P-Charging-Vector;icid-value = $when.P-Charging-Vector;icid-value, P-Charging-Vector;term-ioi]
    rules: [scscf.visited-ioi]
  - id: contact
    when: visited -> a REGISTER with Authorization;integrity-protected = yes
    message: a -> visited 200 REGISTER
    has: Contact.uri = $when.Contact.uri
  - id: sequence
    sequence:
      - visited -> a REGISTER
      - a -> visited 401 REGISTER
      - visited -> a REGISTER with Authorization;algorithm = AKAv1-MD5 with Authorization;username = $visited.private
      - a -> visited 200 REGISTER
