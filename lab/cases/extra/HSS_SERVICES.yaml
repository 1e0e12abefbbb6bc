id: HSS_SERVICES
summary: The HSS locates a public service identity, and a user who has services while not registered
users:
  user_6@a:
    criteria: [{server: $a.as.name, method: MESSAGE, case: terminating_unregistered}]
  news@a: {type: service, impus: ["sip:news-!.*!@ims-a.net"], server: "sip:${a.as.name}"}
parties:
  ue1: user_1@a
  server: {plays: as, in: a}
steps:
  - {send: MESSAGE, by: ue1, to: sip:news-sport@ims-a.net}
  - {expect: MESSAGE, at: server}
  - {send: 200, by: server}
  - {expect: 200, at: ue1}
  - {send: MESSAGE, by: ue1, to: sip:user_6_pub@ims-a.net}
  - {expect: MESSAGE, at: server}
  - {send: 200, by: server}
  - {expect: 200, at: ue1}
checks:
  - id: service-host
    when: a.icscf -> a.hss LIR with Public-Identity = sip:news-sport@ims-a.net
    message: a.hss -> a.icscf LIA
    has: Server-Name = sip:as-1.ims-a.net
    then: a.icscf -> server MESSAGE
    rules: [hss.service-host]
  - id: unregistered-services
    when: a.icscf -> a.hss LIR with Public-Identity = sip:user_6_pub@ims-a.net
    message: a.hss -> a.icscf LIA
    has: Experimental-Result-Code = 2003
    then: a.scscf -> server MESSAGE
    rules: [hss.unregistered-services]
  - id: sequence
    sequence:
      - ue1 -> a -> server MESSAGE
      - server -> a -> ue1 200 MESSAGE
      - ue1 -> a -> server MESSAGE
      - server -> a -> ue1 200 MESSAGE
