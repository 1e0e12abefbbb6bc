#!/usr/bin/env bash
# ./run.sh          installs what is missing, builds, and runs the demonstration
# ./run.sh ARGS...  the same, but runs `imslab ARGS...`
set -euo pipefail
# shellcheck source=scripts/setup.sh
. "$(dirname "$(readlink -f "$0")")/scripts/setup.sh"

install_packages "${build_packages[@]}" || exit 2
build "$root/build" programs || exit 2
imslab=$root/build/bin/imslab
(($# == 0)) || exec "$imslab" "$@"

out=$root/imslab-out
call=TD_IMS_0007
echo "Two IMS networks run the 28 test descriptions of ETSI TS 186 011-2 V1.1.1."
echo
status=0
"$imslab" run 186011-v1 --net auto --out "$out" || status=$?
((status < 2)) || exit "$status"

printf '\nOne of those calls, from a phone of IMS_A to a phone of IMS_B (%s):\n\n' "$call"
"$imslab" show "$out/$call.pcapng" --no-preamble --no-trying
cat <<END

Try next:
  ./run.sh up                                        keep a lab up for your own softphone or SIPp
  ./run.sh run $call --break scscf.term-ioi    see a check fail against a faulty core
  ./run.sh rules ioi                                 what the nodes do, clause by clause
  ./run.sh --help

Every call flow, with the reason for each header, is on this page:
  $out/index.html
END
exit "$status"
