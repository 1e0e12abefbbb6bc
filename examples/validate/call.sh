#!/usr/bin/env bash
# TD_IMS_0007: a call from IMS_A to IMS_B, and what its 180 carries.
# shellcheck source=examples/validate/common.sh
. "$(dirname "$0")/common.sh"

phone a register
phone b register
answer callee
phone a caller
wait $!
read_nni

message INVITE 180
has "^P-Asserted-Identity:.*sip:user_1_pub@$b"
lacks "^P-Preferred-Identity:"
has "^P-Charging-Vector:.*orig-ioi=\"?$a"
has "^P-Charging-Vector:.*term-ioi=\"?$b"
lacks "^P-Charging-Function-Addresses:"
