# The expected call flows between `caller`, a phone of network a, and `callee`, a phone of network b.
sequences:
  message:
    - caller -> a -> b -> callee MESSAGE
    - callee -> b -> a -> caller 200 MESSAGE

  message-by-enum:
    - caller -> a MESSAGE
    - enum-lookup
    - a -> b -> callee MESSAGE
    - callee -> b -> a -> caller 200 MESSAGE

  enum-lookup:
    - a -> dns DNS-QUERY with type = NAPTR with number
    - dns -> a DNS-ANSWER with type = NAPTR with number

  # An initial INVITE, as far as the other network.
  invite-crosses:
    - caller -> a initial INVITE
    - also a -> caller 100 INVITE
    - a -> b initial INVITE
    - also b -> a 100 INVITE

  invite:
    - invite-crosses
    - b -> callee initial INVITE
    - also callee -> b 100 INVITE

  invite-by-enum:
    - caller -> a initial INVITE
    - also a -> caller 100 INVITE
    - enum-lookup
    - a -> b initial INVITE
    - also b -> a 100 INVITE
    - b -> callee initial INVITE
    - also callee -> b 100 INVITE

  # The other network refuses: give STATUS by `with`.
  rejected:
    - invite-crosses
    - b -> a -> caller STATUS INVITE

  ringing:
    - callee -> b -> a -> caller 180 INVITE

  prack:
    - caller -> a -> b -> callee PRACK
    - callee -> b -> a -> caller 200 PRACK

  answer:
    - callee -> b -> a -> caller 200 INVITE
    - caller -> a -> b -> callee ACK

  connect: [invite, ringing, prack, answer]

  hang-up:
    - caller -> a -> b -> callee BYE
    - callee -> b -> a -> caller 200 BYE

  call: [connect, hang-up]

  update:
    - caller -> a -> b -> callee UPDATE
    - callee -> b -> a -> caller 200 UPDATE

  reinvite:
    - caller -> a subsequent INVITE
    - also a -> caller 100 INVITE
    - a -> b subsequent INVITE
    - also b -> a 100 INVITE
    - b -> callee subsequent INVITE
    - also callee -> b 100 INVITE
    - answer

  # CANCEL, its 200 and the ACK of a failure all go hop by hop.
  cancel:
    - caller -> a CANCEL
    - also a -> caller 200 CANCEL
    - cancel-crosses
    - callee -> b 487 INVITE
    - also b -> callee ACK
    - b -> a 487 INVITE
    - also a -> b ACK
    - a -> caller 487 INVITE
    - caller -> a ACK

  cancel-crosses:
    - a -> b CANCEL
    - also b -> a 200 CANCEL
    - b -> callee CANCEL
    - callee -> b 200 CANCEL

  # Network a ends the call by itself, towards the callee.
  network-cancel:
    - no caller -> a CANCEL
    - cancel-crosses

  network-bye:
    - no caller -> a BYE
    - a -> b -> callee BYE
    - callee -> b -> a 200 BYE

  # And towards its own phone too, in either order.
  network-bye-both:
    - also a -> caller BYE
    - also caller -> a 200 BYE
    - network-bye

  # The same from network b.
  far-network-bye:
    - {use: network-bye, with: {a: b, b: a, caller: callee, callee: caller}}

  far-network-bye-both:
    - {use: network-bye-both, with: {a: b, b: a, caller: callee, callee: caller}}
