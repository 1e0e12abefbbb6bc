#!/usr/bin/env bash
# TD_IMS_0020: a call to a user of IMS_B who is not registered.
# shellcheck source=examples/validate/common.sh
. "$(dirname "$0")/common.sh"

phone a register
phone a caller-rejected
read_nni

message INVITE 480
