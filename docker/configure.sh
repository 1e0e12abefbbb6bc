#!/bin/sh
# configure.sh FROM TO: the shipped configuration, moved from loopback to the addresses of compose.yaml.
set -eu
cp -RL "$1" "$2"
find "$2" -type f -exec sed -i 's/127\.10\./172.28./g' {} +
token=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
for file in "$2"/ims-*.yaml; do
	printf '\nhttp_token: "%s"\n' "$token" >>"$file"
done
