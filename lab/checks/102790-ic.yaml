# What the Ic purposes of TS 102 790-2 share. The parties and KIND are as for the Mw purposes.
criteria:
  ic-ibcf-via:
    use: mw-outgoing
    has: Via.1 is a.ibcf
    rules: [scscf.border]

  ic-hidden-via:
    note: The phone's own Via names no node of the network, and may stay in clear
    use: mw-outgoing
    has: Via.2;tokenized-by = $a.domain
    lacks: Via is a.pcscf | a.icscf | a.scscf
    rules: [ibcf.hide-via]

  ic-no-vector:
    use: mw-outgoing
    lacks: P-Charging-Vector
    rules: [ibcf.charging]

  ic-no-addresses:
    use: mw-outgoing
    lacks: P-Charging-Function-Addresses

  ic-restored:
    use: mw-incoming
    when: peer -> a KIND with text contains tokenized-by
    lacks: text contains tokenized-by
    rules: [ibcf.restore]

  ic-via-restored:
    use: ic-restored
    when: peer -> a KIND with Via.1 is peer with Via;tokenized-by

  ic-via-returned:
    use: mw-outgoing
    has: Via == $request.Via

  ic-ibcf-record-route:
    use: mw-outgoing
    has: Record-Route is a.ibcf
    rules: [ibcf.record-route]

  ic-hidden-record-route:
    use: mw-outgoing
    has: Record-Route;tokenized-by = $a.domain
    lacks: Record-Route is a.pcscf | a.icscf | a.scscf
    rules: [ibcf.hide-routes]
