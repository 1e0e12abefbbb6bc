# IMS_A. Every node of the network reads this file; docs/configuration.md lists all keys and their defaults.
# `--net N` moves each 127.10 address to 127.N, and `--set key=value` overrides any line.

domain: ims-a.net

# none: S-CSCF straight to the peer's I-CSCF. ibcf: through the IBCFs. hiding: and they hide the topology.
border: none

pcscf:
  name: pcscf.ims-a.net
  address: 127.10.1.11

icscf:
  name: icscf.ims-a.net
  address: 127.10.1.12

scscf:
  name: scscf.ims-a.net
  address: 127.10.1.13
  capabilities: [1, 2]

ibcf:
  name: ibcf.ims-a.net
  address: 127.10.1.14
  # Any secret text. Without one, the key is random and tokens do not survive a restart.
  hiding_key: sample-key-of-ims-a

hss:
  name: hss.ims-a.net
  address: 127.10.1.15
  users: users-a.csv

# Application servers. One of your own takes a line: - {name: my-as.ims-a.net, address: 127.10.1.22, external: true}
as:
  - name: as-1.ims-a.net
    address: 127.10.1.21
    services: services-a.yaml

# Other networks. A packet is a peer's only if it comes from one of these addresses.
# Its application server is among them: with no border, a conference sends its BYE and NOTIFY directly.
peers:
  - domain: ims-b.net
    addresses: [127.10.2.11, 127.10.2.12, 127.10.2.13, 127.10.2.14, 127.10.2.21]
    trusted: true

charging:
  ccf: [ccf.ims-a.net]
  ecf: [ecf.ims-a.net]

dns:
  address: 127.10.1.53:5300
  # This network's part of the ENUM tree.
  numbers:
    "+33633348273": sip:user_2_pub@ims-a.net
    "+33633348274": sip:user_3_pub@ims-a.net
    "+33633348275": sip:user_5_pub@ims-a.net
