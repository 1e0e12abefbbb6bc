id: SCSCF_BORROWED_IDENTITY
summary: A visited network cannot originate for a user who has not registered through it
parties:
  ue2: user_2@a
  ue3: user_3@a
  visited: {plays: pcscf, user: user_1@a}
steps:
  - {send: MESSAGE, by: visited, to: ue3, headers: {P-Asserted-Identity: <$ue2.public>}}
  - {expect: 403, at: visited}
  - {never: MESSAGE, at: ue3}
checks:
  - id: refused
    when: visited -> a.scscf MESSAGE with P-Asserted-Identity = $ue2.public
    message: a.scscf -> visited 403 MESSAGE
    never: a -> ue3 MESSAGE
    rules: [scscf.served-user-check]
  - id: sequence
    sequence:
      - visited -> a.scscf MESSAGE
      - a.scscf -> visited 403 MESSAGE
