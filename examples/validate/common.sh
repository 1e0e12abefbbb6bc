# shellcheck shell=bash
# What the example scripts share: SIPp plays the phones, and tshark reads the NNI from the lab's capture.
set -euo pipefail
: "${IMSLAB_PCAP:?run this under: imslab validate --case ID -- SCRIPT}"

scenarios=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
a=$IMSLAB_A_DOMAIN
b=$IMSLAB_B_DOMAIN

fail() {
	echo "FAILED: $*"
	exit 1
}

# phone a|b SCENARIO: user_1 of that network. At its bearer address it registers with no challenge.
phone() {
	local domain=$a pcscf=$IMSLAB_A_PCSCF
	[ "$1" = a ] || domain=$b pcscf=$IMSLAB_B_PCSCF
	local address=${pcscf%.*}.101
	sipp "$pcscf:5060" -sf "$scenarios/$2.xml" -i "$address" -ci "$address" -p 5060 -m 1 -nostdin \
		-timeout 15 -timeout_error -key user "user_1_pub@$domain" -key domain "$domain" \
		-key callee "user_1_pub@$b" >/dev/null || fail "SIPp's $2 in IMS_${1^^}"
}

# answer SCENARIO: starts the phone of IMS_B, and returns once it listens. `wait $!` gives its result.
answer() {
	phone b "$1" &
	until [ -n "$(ss -Hlun src "${IMSLAB_B_PCSCF%.*}.101:5060")" ]; do
		kill -0 $! || exit 1
		sleep 0.02
	done
}

# Fills $nni with a line for each SIP message between the networks: "METHOD STATUS HEADERS".
read_nni() {
	imslab flush
	nni=$(tshark -n -r "$IMSLAB_PCAP" -T fields -E separator=/s -e sip.CSeq.method -e sip.Status-Code -e sip.msg_hdr \
		-Y "sip && ip.addr == ${IMSLAB_A_SCSCF%.*}.0/24 && ip.addr == ${IMSLAB_B_SCSCF%.*}.0/24" 2>/dev/null)
}

# message METHOD [STATUS]: the assertions that follow are about the first such message on the NNI.
message() {
	what=$*
	headers=$(grep -m 1 "^$1 ${2:-} " <<<"$nni" | sed 's/\\r\\n/\n/g') || fail "no $what crossed the NNI"
}

has() {
	grep -qiE "$1" <<<"$headers" || fail "$what lacks $1"
}

lacks() {
	! grep -qiE "$1" <<<"$headers" || fail "$what has $1"
}
