# The network that imslab runs. Every key is described in docs/configuration.md.
domain: @DOMAIN@

# With none, the other network reaches this one at the I-CSCF; with ibcf or hiding, at the IBCF.
border: none

# The HTTP API asks for this. imslab reads it from here.
http_token: "@TOKEN@"

# The nodes share one address, so whatever else sends from that address is trusted as they are.
# To avoid that, give each node an address of its own.
icscf:
  name: icscf.@DOMAIN@
  address: "@ADDRESS@:5060"
  @ADVERTISED@
  http_port: 9090

pcscf:
  name: pcscf.@DOMAIN@
  address: "@ADDRESS@:5070"
  @ADVERTISED@
  http_port: 9091

scscf:
  name: scscf.@DOMAIN@
  address: "@ADDRESS@:5080"
  @ADVERTISED@
  http_port: 9092
  capabilities: [1, 2]

ibcf:
  name: ibcf.@DOMAIN@
  address: "@ADDRESS@:5090"
  @ADVERTISED@
  http_port: 9093
  hiding_key: "@HIDING_KEY@"

hss:
  name: hss.@DOMAIN@
  address: "@ADDRESS@:3868"
  http_port: 9094
  users: users-@SIDE@.csv

as:
  - name: @AS@.@DOMAIN@
    address: "@ADDRESS@:5100"
    http_port: 9095
    services: services-@SIDE@.yaml

peers:
  - domain: @PEER_DOMAIN@
    # Every address that it sends from. A packet from any other is a stranger's.
    addresses: [@PEER_ADDRESSES@]
    # Where requests for it go, tried in order. Without this line DNS is asked for its domain.
    @ENTRY_POINTS@
    # Its asserted identities are believed, and it is shown ours.
    trusted: true

charging:
  ccf: [ccf.@DOMAIN@]
  ecf: [ecf.@DOMAIN@]

# imslab starts this server. It knows both networks' names and numbers, and the other core may use it too.
dns:
  address: "@ADDRESS@:5300"
  numbers:
@NUMBERS@
