id: TP_IMST2_ISC_GEN_03
summary: The I-CSCF names its network, by a type 3 IOI, to the AS that hosts a service identity
note: Only a request for a service identity goes straight to an AS, so one stands in for UE2.
users:
  service@a: {type: service, impus: [$as1.public], server: "sip:$as1.address"}
parties:
  ue1: user_1@a
  as1: {plays: as, public: "sip:service@$a.domain"}
steps:
  - {flow: message, from: ue1, to: as1}
checks:
  - id: type-3-ioi
    when: ue1 -> a MESSAGE
    message: a.icscf -> as1 MESSAGE
    has: P-Charging-Vector;orig-ioi ~ ^Type.?3
    rules: [icscf.server-ioi]
  - id: sequence
    sequence:
      - ue1 -> a MESSAGE
      - a.icscf -> as1 MESSAGE
