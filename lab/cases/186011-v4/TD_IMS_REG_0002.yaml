id: TD_IMS_REG_0002
summary: When the home network's first entry point is silent, a REGISTER tries the second
lab:
  border: ibcf
  a:
    peers.ims-b.entry_points: ["sip:$silent.address", "sip:$b.ibcf"]
    peers.ims-b.addresses: [$silent.ip, $b.ibcf.ip]
    timers.entry_ms: 500
parties:
  silent: {plays: as, in: b, address: 127.10.2.19}
  ue_b: {user: user_1@b, visits: a, register: false}
steps:
  - {register: ue_b}
  - {expect: REGISTER, at: silent}
checks:
  - id: second-entry-point
    when: a.ibcf -> silent REGISTER
    message: a.ibcf -> b.ibcf REGISTER
    has: [Call-ID = $when.Call-ID, CSeq.number = $when.CSeq.number]
    never: silent -> a final REGISTER
    rules: [ibcf.next-entry-point]
  - use: roamer-registers
  - id: sequence
    sequence:
      - also a.ibcf -> silent REGISTER
      - roaming-registration
