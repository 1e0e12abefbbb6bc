id: TP_IMST2_ISC_STA_11
summary: The I-CSCF supplies the icid of a MESSAGE that it sends straight to an AS
note: A P-CSCF discards a phone's vector, so the request comes from another network. A service identity stands in for UE2.
users:
  service@a: {type: service, impus: [$as1.public], server: "sip:$as1.address"}
parties:
  peer: {plays: network, user: user_1@b}
  as1: {plays: as, public: "sip:service@$a.domain"}
steps:
  - {flow: message, from: peer, to: as1, headers: {P-Charging-Vector: orig-ioi=$b.ioi}}
checks:
  - id: icid-supplied
    when: peer -> a MESSAGE with P-Charging-Vector without P-Charging-Vector;icid-value
    message: a.icscf -> as1 MESSAGE
    has: P-Charging-Vector;icid-value
    rules: [icscf.icid]
  - id: sequence
    sequence:
      - peer -> a.icscf -> as1 MESSAGE
