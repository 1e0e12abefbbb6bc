id: TD_IMS_MESS_0007
summary: The other network answers 404 for the barred identity that a MESSAGE names
note: The barred identity is in a registered user's implicit set, so that only the barring stops the MESSAGE.
lab: {border: ibcf}
users:
  user_6@b: {impus: [$ue_b.public, "sip:barred@$b.domain"], barred: ["sip:barred@$b.domain"]}
parties:
  ue_a: user_1@a
  ue_b: user_6@b
steps:
  - {send: MESSAGE, by: ue_a, to: "sip:barred@$b.domain"}
  - {expect: 404, at: ue_a}
  - {never: MESSAGE, at: ue_b}
checks:
  - id: not-found
    when: a.ibcf -> b.ibcf MESSAGE
    message: b.ibcf -> a.ibcf final MESSAGE
    has: status = 404
    never: b -> ue_b MESSAGE
    rules: [scscf.barred-callee]
  - id: sequence
    sequence:
      - ue_a -> a -> a.ibcf -> b.ibcf -> b MESSAGE
      - b -> b.ibcf -> a.ibcf -> a -> ue_a 404 MESSAGE
