# What imslab itself needs to know, beyond the two networks.

@SIDE@:
  # An address of this machine for the scripted phones of this network; not that of the nodes.
  # Without one they stand on loopback, and so cannot roam in the other network.
  @PHONES@

@PEER_SIDE@:
  # An address of this machine from which the scripted phones reach the other network's P-CSCF.
  phones: "@PEER_PHONES@"
  # The DNS server to ask about its domain, if it has no fixed entry point.
  @PEER_DNS@
  # Some steps need the other operator's hand. A command here runs in this folder with the identity in $IMPU.
  # Without one imslab asks at the terminal, and where there is none the case is inconclusive.
  # deregister: ssh core.example ./deregister "$IMPU"
  # reauthenticate: ssh core.example ./reauthenticate "$IMPU"
  # bearer_loss: ssh core.example ./drop-bearer "$IMPU"
