id: TP_IMST2_IC_STA_04
summary: A MESSAGE for a GRUU of the IMS-ALG reaches the phone outside the dialog
lab:
  border: ibcf
  a: {peers.ims-b.alg: true}
parties:
  ue1: {user: user_1@a, contact-params: ';+sip.instance="<urn:uuid:00000000-0000-1000-8000-000000000001>"', headers: {Supported: 'gruu, path, 100rel'}}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1, headers: {Contact: '<${peer.public};gr=urn:uuid:00000000-0000-1000-8000-000000000002>'}}
  - {send: 200, by: ue1, headers: {Contact: '<${ue1.public};gr=urn:uuid:00000000-0000-1000-8000-000000000001>'}}
  - {expect: 200, at: peer, save: {gruu: Contact uri}}
  - {send: ACK, by: peer}
  - {expect: ACK, at: ue1}
  - {send: MESSAGE, by: peer, to: $gruu}
  - {expect: MESSAGE, at: ue1}
checks:
  - id: delivered
    when: peer -> a initial MESSAGE with To;gr with To is a.ibcf
    message: a -> ue1 MESSAGE
    rules: [ibcf.gruu]
  - id: sequence
    sequence:
      - a -> peer 200 INVITE
      - peer -> a -> ue1 initial MESSAGE
