# The other operator's network, as far as the tests must know it. imslab starts none of this.
domain: @PEER_DOMAIN@
# What it puts in orig-ioi and term-ioi, if that is not its domain. Set the same under `peers` in ims-@SIDE@.yaml.
# ioi: operator.example

# Its P-CSCF is where the scripted phones of its users register. Its entry point stands here as `icscf`, even
# if it is an IBCF. Further nodes only give names to the lanes of a call flow.
@PEER_NODES@

# Its part of the ENUM tree.
dns:
  numbers:
@PEER_NUMBERS@

# Who stands for the users that the cases name. A case that needs one who is not listed is inconclusive.
#   user_1  has a SIP identity only            user_4  is never registered, and its AS does not answer
#   user_2  has a tel alias, SIP is default    user_5  has a number in ENUM only
#   user_3  has a tel alias, which is default
# Keys: public, private, tel, auth (aka, digest, sha-256 or early), password, k, and op or opc.
# What is left out is as for the sample user of that name; with no list at all, the sample users are expected.
lab:
@PEER_USERS@
