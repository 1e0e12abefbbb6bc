id: TP_IMST2_IC_INI_09
summary: The IMS-ALG puts a GRUU of its own in place of the phone's
lab:
  border: ibcf
  a: {peers.ims-b.alg: true}
parties:
  ue1: {user: user_1@a, contact-params: ';+sip.instance="<urn:uuid:00000000-0000-1000-8000-000000000001>"', headers: {Supported: 'gruu, path, 100rel'}}
  peer: {plays: network, user: user_1@b}
steps:
  - {flow: invite, from: peer, to: ue1, headers: {Contact: '<${peer.public};gr=urn:uuid:00000000-0000-1000-8000-000000000002>'}}
  - {send: 200, by: ue1, headers: {Contact: '<${ue1.public};gr=urn:uuid:00000000-0000-1000-8000-000000000001>'}}
  - {expect: 200, at: peer}
checks:
  - id: gruu
    when: ue1 -> a 200 INVITE with Contact;gr
    message: a -> peer 200 INVITE
    has: Contact;gr
    lacks: Contact = $when.Contact
    rules: [ibcf.gruu]
  - id: sequence
    sequence:
      - peer -> a INVITE with Contact;gr
      - a -> ue1 INVITE with Contact;gr
      - ue1 -> a -> peer 200 INVITE
