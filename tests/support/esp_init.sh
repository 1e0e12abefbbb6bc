#!/bin/sh
# The init of the user-mode-linux guest of test_esp.py. The host's files are its read-only root.
PATH=/usr/sbin:/usr/bin:/sbin:/bin
export PATH
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t tmpfs tmpfs /run
mkdir -p /run/kernel/lib /run/tmp
ln -s /usr/lib/uml/modules /run/kernel/lib/modules
for module in xfrm_user esp4 authenc echainiv sha512_generic sha256_generic drbg des_generic cbc hmac crypto_null \
	md5 sha1_generic veth ipv6; do
	modprobe -q -d /run/kernel "$module"
done
ip link set lo up
cd "$(dirname "$0")/.." || exit
TMPDIR=/run/tmp XDG_RUNTIME_DIR=/run/tmp /usr/bin/python3 -B -m support.esp_guest 2>&1
busybox poweroff -f
