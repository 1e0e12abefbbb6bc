# The criteria and call flows of TS 102 901. ueA is a phone of network a, and ueB one of network b, which may be
# roaming in a. Both networks have an IBCF and an AS.
criteria:
  rcs-5046_01:
    note: What must be topmost is judged behind the P-CSCF, since the IBCF then adds entries of its own.
    given: {registered: a -> a.pcscf 200 REGISTER with To.uri = $ueB.public}
    when: ueB -> a every initial INVITE
    message: a.pcscf -> a initial INVITE
    has:
      - Route includes $registered.Service-Route
      - Via.1 is a.pcscf
      - Record-Route.1 is a.pcscf
      - P-Asserted-Identity = $ueB.public
      - P-Charging-Vector;icid-value
    lacks: [Route is a.pcscf, P-Preferred-Identity]
    then: >-
      a -> b initial INVITE with Via is a.pcscf with Record-Route is a.pcscf
      with P-Asserted-Identity = $ueB.public with P-Charging-Vector;icid-value without P-Preferred-Identity
    rules: [pcscf.record-route, pcscf.assert-identity, pcscf.remove-preferred, pcscf.icid]

  rcs-5067_01:
    when: ueB -> a every initial INVITE
    message: a -> b initial INVITE
    has: P-Charging-Vector
    rules: [pcscf.icid]

  rcs-5070_01:
    when: b -> a every initial INVITE
    message: a -> b 100 INVITE
    has: Call-ID = $when.Call-ID

  rcs-5097_01:
    when: ueA -> a every initial INVITE
    message: a -> b initial INVITE
    has: [P-Charging-Vector;icid-value, P-Charging-Vector;orig-ioi = $a.ioi, Record-Route is a.scscf]
    lacks: [Route is a.scscf, P-Charging-Vector;access-network-charging-info, P-Charging-Vector;term-ioi]
    rules: [scscf.orig-ioi, scscf.record-route, scscf.strip-access-charging]

  # A roaming user's METHOD reaches the home AS. The visited network's IOI is of type 1, so it has a prefix.
  rcs-from-visitor:
    when: a -> b every initial METHOD with Via is a.pcscf with P-Asserted-Identity.host = $b.domain
    message: b -> b.as METHOD
    has:
      - Route is b.as
      - P-Charging-Function-Addresses
      - P-Charging-Vector;orig-ioi contains $a.ioi
      - P-Charging-Vector;access-network-charging-info
    lacks: P-Charging-Vector;term-ioi
    rules: [scscf.filter-criteria, scscf.charging-addresses, pcscf.access-charging-info, pcscf.request-ioi]

  rcs-5097_09: {use: rcs-from-visitor, with: {METHOD: INVITE}}
  rcs-5097_13: {use: rcs-from-visitor, with: {METHOD: PUBLISH}}

  rcs-5107_03:
    note: The printed flow has no CANCEL, so the case ends with an invitation that is cancelled.
    when: ueA -> a CANCEL
    message: a -> b CANCEL
    lacks: Route is a.scscf

  rcs-5107_04:
    note: The printed flow has no REFER, so the case ends with one.
    when: a -> b REFER with Via is ueB
    message: b -> a REFER
    lacks: Route is b.scscf

  rcs-to-callee-server:
    has:
      - Route.1 is b.as
      - Route is b.scscf
      - P-Charging-Vector;orig-ioi = $a.ioi
    lacks: P-Charging-Vector;term-ioi
    rules: [scscf.filter-criteria, scscf.orig-ioi]

  rcs-5108_03:
    use: rcs-to-callee-server
    when: a -> b every initial INVITE with Request-URI = $ueB.public
    message: b -> b.as initial INVITE

  rcs-5108_07:
    use: rcs-to-callee-server
    when: ueA|a.as -> a initial SUBSCRIBE with Event = presence with Request-URI = $ueB.public
    message: b -> b.as initial SUBSCRIBE with Event = presence

  rcs-5110_01:
    when: a.as -> a every initial 200 INVITE with From.uri = $ueB.public
    message: a -> b initial 200 INVITE
    has: Call-ID = $when.Call-ID
    rules: [scscf.filter-criteria]

  rcs-5115_02:
    when: ueB -> b every initial 2xx INVITE
    message: b -> a initial 2xx INVITE
    has: [P-Charging-Vector;orig-ioi = $a.ioi, P-Charging-Vector;term-ioi = $b.ioi]
    rules: [scscf.term-ioi]

  rcs-5115_04:
    note: All but its first line is lost in the text. It is read as TS 186 011-2 V1.1.1 prints it for that clause.
    when: ueB -> b every initial 2xx INVITE
    message: b -> a initial 2xx INVITE
    has: [P-Asserted-Identity = $ueB.sip, P-Asserted-Identity = $ueB.tel]
    rules: [scscf.response-alias]

  rcs-5115_08:
    when: b.as -> b every initial STATUS INVITE with From.uri = $ueA.public
    message: b -> a initial STATUS INVITE
    has: [P-Charging-Vector;orig-ioi = $a.ioi, P-Charging-Vector;term-ioi = $b.ioi]
    rules: [scscf.term-ioi]

  # As printed for presence, it is about the response that the AS itself makes. Its term-ioi is of type 3.
  rcs-5115_08-presence:
    when: b -> b.as initial SUBSCRIBE with Event = presence
    message: b.as -> b 200 SUBSCRIBE
    has: [P-Charging-Vector;orig-ioi = $a.ioi, P-Charging-Vector;term-ioi contains $b.ioi]
    rules: [as.charging]

  rcs-5313_01:
    note: A presence server's 200 has no access information, so the case ends with a call that ueB answers.
    when: b -> a every 2xx any with P-Charging-Vector;access-network-charging-info with From.uri = $ueA.public
    message: a -> a.as 2xx any
    has: P-Charging-Vector;access-network-charging-info
    rules: [pcscf.access-charging-info]

  msrp-9000_01:
    message: ueA -> a initial INVITE
    has: [sdp.m ~ ^message .* TCP/MSRP, sdp;path]

  msrp-9000_02:
    message: a -> ueA initial 200 INVITE
    has: ["sdp.m ~ ^message [1-9].* TCP/MSRP", sdp;path]
    then: ueA -> any MSRP-SEND

  # One hop of MSRP. OWN is the message that carried the sender's SDP, and OTHER the receiver's.
  msrp-9000_03:
    given: {own: OWN, other: OTHER}
    message: sender -> receiver every MSRP-SEND with Content-Type
    has: [From-Path = $own.sdp;path, To-Path = $other.sdp;path, Content-Type = TYPE]

  msrp-9001_04:
    note: The text keeps the request's paths in the response. RFC 4975 7.2 swaps them.
    given: {own: OWN, other: OTHER}
    when: sender -> receiver every MSRP-SEND with Content-Type
    message: receiver -> sender 200 MSRP-SEND
    has: [To-Path = $own.sdp;path, From-Path = $other.sdp;path]

sequences:
  # Four casts for FLOW. FORTH and BACK are the ways between caller and callee through both application servers,
  # and ASK and REPLY those of OPTIONS, which passes none.
  rcs-a-to-b:
    - use: FLOW
      with:
        caller: ueA
        callee: ueB
        FORTH: ueA -> a -> a.as -> a -> a.ibcf -> b.ibcf -> b -> b.as -> b -> ueB
        BACK: ueB -> b -> b.as -> b -> b.ibcf -> a.ibcf -> a -> a.as -> a -> ueA
        ASK: ueA -> a -> a.ibcf -> b.ibcf -> b -> ueB
        REPLY: ueB -> b -> b.ibcf -> a.ibcf -> a -> ueA

  rcs-b-to-a:
    - {use: rcs-a-to-b, with: {a: b, b: a, ueA: ueB, ueB: ueA}}

  rcs-a-to-visitor:
    - use: FLOW
      with:
        caller: ueA
        callee: ueB
        FORTH: ueA -> a -> a.as -> a -> a.ibcf -> b.ibcf -> b -> b.as -> b -> b.ibcf -> a.ibcf -> a -> ueB
        BACK: ueB -> a -> a.ibcf -> b.ibcf -> b -> b.as -> b -> b.ibcf -> a.ibcf -> a -> a.as -> a -> ueA
        ASK: ueA -> a -> a.ibcf -> b.ibcf -> b -> b.ibcf -> a.ibcf -> a -> ueB
        REPLY: ueB -> a -> a.ibcf -> b.ibcf -> b -> b.ibcf -> a.ibcf -> a -> ueA

  rcs-visitor-to-a:
    - use: rcs-a-to-visitor
      with: {FLOW: rcs-turned}

  rcs-turned:
    - use: TURNED
      with: {caller: callee, callee: caller, FORTH: BACK, BACK: FORTH, ASK: REPLY, REPLY: ASK}

  rcs-capabilities:
    - ASK OPTIONS with Accept-Contact contains +g.3gpp.iari-ref
    - REPLY 200 OPTIONS with Contact contains +g.3gpp.iari-ref

  rcs-capabilities-refused:
    - ueA -> a -> a.ibcf -> b.ibcf -> b OPTIONS with Accept-Contact contains +g.3gpp.iari-ref
    - no any -> ueB OPTIONS
    - b -> b.ibcf -> a.ibcf -> a -> ueA STATUS OPTIONS

  # Presence. UP and DOWN are the ways between ueB and its presence server.
  rcs-at-home:
    - {use: STAGE, with: {UP: ueB -> b -> b.as, DOWN: b.as -> b -> ueB}}

  rcs-roaming:
    - use: STAGE
      with:
        UP: ueB -> a -> a.ibcf -> b.ibcf -> b -> b.as
        DOWN: b.as -> b -> b.ibcf -> a.ibcf -> a -> ueB

  rcs-publish:
    - UP PUBLISH
    - DOWN 200 PUBLISH with SIP-ETag

  # The first NOTIFY takes a shorter way than the 200, and may overtake it.
  rcs-watch:
    - ueA -> a -> a.ibcf -> b.ibcf -> b -> b.as SUBSCRIBE with Event = presence
    - also b.as -> b -> a.ibcf -> a -> ueA 200 SUBSCRIBE
    - also b.as -> b -> a.ibcf -> a -> ueA NOTIFY with Subscription-State contains pending without xml.basic = open
    - also ueA -> a -> b -> b.as 200 NOTIFY
    - DOWN NOTIFY with xml.watcher;status = pending with xml.watcher = $ueA.public
    - also UP 200 NOTIFY
    - also DOWN NOTIFY with xml.watcher;status = active
    - b.as -> b -> a.ibcf -> a -> ueA NOTIFY with xml.basic = open
    - ueA -> a -> b -> b.as 200 NOTIFY

  rcs-watch-list:
    - ueA -> a -> a.as SUBSCRIBE with Supported = eventlist
    - also a.as -> a -> ueA 200 SUBSCRIBE with Require = eventlist
    - also a.as -> a -> ueA NOTIFY with Require = eventlist
    - a.as -> a -> a.ibcf -> b.ibcf -> b -> b.as SUBSCRIBE with Request-URI = $ueB.public
    - also b.as -> b -> a.ibcf -> a -> a.as 200 SUBSCRIBE
    - b.as -> b -> a.ibcf -> a -> a.as NOTIFY with xml.basic = open
    - also a.as -> a -> b -> b.as 200 NOTIFY
    - a.as -> a -> ueA NOTIFY with Require = eventlist with body contains <basic>open
    - ueA -> a -> a.as 200 NOTIFY

  rcs-trying:
    - also any -> caller 100 INVITE
    - also a.ibcf|b.ibcf -> a.ibcf|b.ibcf 100 INVITE

  rcs-offer:
    - rcs-trying
    - FORTH initial INVITE with sdp.m contains MEDIA

  rcs-invite:
    - rcs-offer
    - BACK 180 INVITE

  rcs-answer:
    - BACK 200 INVITE
    - FORTH ACK

  # The ACK of a failure goes hop by hop, so it has one Via.
  rcs-decline:
    - also any -> callee ACK with Via.count = 1
    - also b.as -> b ACK with Via.count = 1
    - also ibcf -> ibcf ACK with Via.count = 1
    - also a.as -> a ACK with Via.count = 1
    - BACK 603 INVITE
    - caller -> any ACK

  rcs-caller-ends:
    - FORTH BYE
    - BACK 200 BYE

  rcs-callee-ends:
    - BACK BYE
    - FORTH 200 BYE

  rcs-chat-invite:
    - rcs-trying
    - FORTH initial INVITE with Subject with sdp;path with body contains imdn.Disposition-Notification
    - BACK 180 INVITE
    - BACK MESSAGE with body contains <delivered/>
    - FORTH 200 MESSAGE

  rcs-send:
    - caller -> callee MSRP-SEND with Content-Type
    - callee -> caller 200 MSRP-SEND

  rcs-talk:
    - rcs-send
    - {use: rcs-send, with: {caller: callee, callee: caller}}

  rcs-chat: [rcs-chat-invite, rcs-answer, rcs-talk]
  rcs-chat-late: [rcs-chat-invite, rcs-chat-invite, rcs-decline, rcs-answer, rcs-talk]
  rcs-chats: [rcs-chat, rcs-caller-ends, rcs-chat, rcs-callee-ends]
  rcs-late-chats: [rcs-chat-late, rcs-caller-ends, rcs-chat-late, rcs-callee-ends]

  # A file is answered with no 180 before; what is shared beside a call rings first.
  rcs-file: [rcs-offer, rcs-answer, rcs-send, rcs-caller-ends]
  rcs-declined: [rcs-offer, rcs-decline]
  rcs-picture: [rcs-invite, rcs-answer, rcs-send, rcs-caller-ends]
  rcs-share-declined: [rcs-invite, rcs-decline]
  rcs-file-in-chats:
    [rcs-chat, rcs-file, rcs-talk, rcs-caller-ends, rcs-chat, rcs-file, rcs-talk, rcs-callee-ends]
  rcs-declined-in-chats:
    [rcs-chat, rcs-declined, rcs-talk, rcs-caller-ends, rcs-chat, rcs-declined, rcs-talk, rcs-callee-ends]

  rcs-callee-asks:
    - {use: rcs-capabilities, with: {ASK: REPLY, REPLY: ASK}}

  # Video is stopped; a transfer is aborted once some of it has been sent.
  rcs-caller-stops: [rcs-invite, rcs-answer, rcs-caller-ends, rcs-callee-asks]
  rcs-callee-stops: [rcs-invite, rcs-answer, rcs-callee-ends, rcs-capabilities]
  rcs-caller-aborts: [rcs-invite, rcs-answer, rcs-send, rcs-caller-ends, rcs-callee-asks]
  rcs-callee-aborts: [rcs-invite, rcs-answer, rcs-send, rcs-callee-ends, rcs-capabilities]
  rcs-either-aborts: [rcs-caller-aborts, rcs-callee-aborts]

  # Something is shared beside a voice call of the caller's (FIRST), then beside one of the callee's (SECOND).
  rcs-beside-calls:
    - {use: rcs-invite, with: {MEDIA: audio}}
    - rcs-answer
    - FIRST
    - rcs-caller-ends
    - {use: rcs-invite, with: {MEDIA: audio, caller: callee, FORTH: BACK, BACK: FORTH}}
    - {use: rcs-answer, with: {FORTH: BACK, BACK: FORTH}}
    - SECOND
    - rcs-callee-ends

  # Group chat. The focus is the creator's AS; `guest` is at home in the other network. UP and DOWN are the ways
  # between creator and focus, and OUT and IN those between focus and guest.
  rcs-group-at-home:
    - use: STAGE
      with:
        creator: ueA
        focus: a.as
        UP: ueA -> a -> a.as
        DOWN: a.as -> a -> ueA
        OUT: a.as -> a -> b.ibcf -> b -> b.as -> b -> guest
        IN: guest -> b -> b.as -> b -> a.ibcf -> a -> a.as

  rcs-group-roaming:
    - use: STAGE
      with:
        creator: ueB
        focus: b.as
        UP: ueB -> a -> a.ibcf -> b.ibcf -> b -> b.as
        DOWN: b.as -> b -> b.ibcf -> a.ibcf -> a -> ueB
        OUT: b.as -> b -> a.ibcf -> a -> a.as -> a -> guest
        IN: guest -> a -> a.as -> a -> b.ibcf -> b -> b.as

  rcs-group-join:
    - OUT initial INVITE with Contact;isfocus with To.uri = $guest.public with From.uri = $creator.public
    - IN 200 INVITE with To.uri = $guest.public
    - OUT ACK with To.uri = $guest.public

  rcs-group-start:
    - UP INVITE with body contains resource-lists
    - also DOWN 200 INVITE with Contact;isfocus
    - also UP ACK
    - rcs-group-join

  rcs-group-guest-subscribes:
    - IN SUBSCRIBE with Event = conference
    - also OUT 200 SUBSCRIBE
    - OUT NOTIFY with To.uri = $guest.public with xml.user;entity = $creator.public
    - also IN 200 NOTIFY

  rcs-group-send:
    - creator -> focus MSRP-SEND with Content-Type
    - also focus -> creator 200 MSRP-SEND
    - also focus -> ueC MSRP-SEND with Content-Type
    - also ueC -> focus 200 MSRP-SEND
    - focus -> guest MSRP-SEND with Content-Type
    - guest -> focus 200 MSRP-SEND

  rcs-group-talk:
    - UP SUBSCRIBE with Event = conference
    - also DOWN 200 SUBSCRIBE
    - DOWN NOTIFY with xml.user;entity = $guest.public with xml.user;entity = $ueC.public
    - also UP 200 NOTIFY
    - rcs-group-guest-subscribes
    - rcs-group-send

  rcs-group-guest-leaves:
    - IN BYE with From.uri = $guest.public
    - also OUT 200 BYE
    - DOWN NOTIFY with To.uri = $creator.public with xml.user without xml.user;entity = $guest.public
    - also UP 200 NOTIFY

  rcs-group-guest-first:
    - rcs-group-guest-leaves
    - UP BYE
    - DOWN 200 BYE

  rcs-group-creator-first:
    - UP BYE
    - also DOWN 200 BYE
    - OUT NOTIFY with To.uri = $guest.public with xml.user-count = 1 with xml.user;entity = $guest.public
    - also IN 200 NOTIFY
    - IN BYE
    - OUT 200 BYE

  rcs-group-refer:
    - UP REFER with Refer-Sub = false
    - also DOWN 200 REFER
    - OUT initial INVITE with Contact;isfocus with To.uri = $guest.public
    - IN 200 INVITE with To.uri = $guest.public
    - also OUT ACK with To.uri = $guest.public
    - DOWN NOTIFY with To.uri = $creator.public with xml.user;entity = $guest.public
    - also UP 200 NOTIFY
    - rcs-group-guest-subscribes
    - rcs-group-send
    - rcs-group-guest-leaves
