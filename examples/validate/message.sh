#!/usr/bin/env bash
# TD_IMS_0002: a MESSAGE from IMS_A to IMS_B, and its 200.
# shellcheck source=examples/validate/common.sh
. "$(dirname "$0")/common.sh"

phone a register
phone b register
answer message-receiver
phone a message-sender
wait $!
read_nni

message MESSAGE
has "^P-Asserted-Identity:.*sip:user_1_pub@$a"
lacks "^P-Preferred-Identity:"
has "^P-Charging-Vector:.*icid-value="
has "^P-Charging-Vector:.*orig-ioi=\"?$a"
lacks "^P-Charging-Vector:.*term-ioi"
lacks "^P-Charging-Vector:.*(ggsn|pdngw|bras)="
lacks "^P-Access-Network-Info:"

message MESSAGE 200
has "^P-Asserted-Identity:.*sip:user_1_pub@$b"
has "^P-Charging-Vector:.*term-ioi=\"?$b"
