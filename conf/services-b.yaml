# What each user of IMS_B has at its application server; docs/services.md lists the keys.
# A user who is not named here has the defaults: calls pass unchanged, and watchers wait for consent.

# Not provisioned for RCS: a capability query gets 404.
sip:userPLAIN_pub@ims-b.net:
  rcs: false

# A resource list.
sip:userPRES_list@ims-b.net:
  owner: sip:userPRES_pub@ims-b.net
  members: [sip:userPRES_pub@ims-a.net]
