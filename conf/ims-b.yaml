# IMS_B. Every node of the network reads this file; docs/configuration.md lists all keys and their defaults.
# `--net N` moves each 127.10 address to 127.N, and `--set key=value` overrides any line.

domain: ims-b.net

# none: S-CSCF straight to the peer's I-CSCF. ibcf: through the IBCFs. hiding: and they hide the topology.
border: none

pcscf:
  name: pcscf.ims-b.net
  address: 127.10.2.11

icscf:
  name: icscf.ims-b.net
  address: 127.10.2.12

scscf:
  name: scscf.ims-b.net
  address: 127.10.2.13
  capabilities: [1, 2]

ibcf:
  name: ibcf.ims-b.net
  address: 127.10.2.14
  # Any secret text. Without one, the key is random and tokens do not survive a restart.
  hiding_key: sample-key-of-ims-b

hss:
  name: hss.ims-b.net
  address: 127.10.2.15
  users: users-b.csv

# Application servers. One of your own takes a line: - {name: my-as.ims-b.net, address: 127.10.2.22, external: true}
as:
  - name: as-2.ims-b.net
    address: 127.10.2.21
    services: services-b.yaml

# Other networks. A packet is a peer's only if it comes from one of these addresses.
# Its application server is among them: with no border, a conference sends its BYE and NOTIFY directly.
peers:
  - domain: ims-a.net
    addresses: [127.10.1.11, 127.10.1.12, 127.10.1.13, 127.10.1.14, 127.10.1.21]
    trusted: true

charging:
  ccf: [ccf.ims-b.net]
  ecf: [ecf.ims-b.net]

dns:
  address: 127.10.2.53:5300
  # This network's part of the ENUM tree.
  numbers:
    "+44744459384": sip:user_2_pub@ims-b.net
    "+44744459385": sip:user_3_pub@ims-b.net
    "+44744459386": sip:user_5_pub@ims-b.net
