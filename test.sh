#!/usr/bin/env bash
# ./test.sh [--all] [PYTEST ARGUMENT...]
# Installs what is missing, builds, and runs the unit tests and the tests of whole labs. None of them needs root.
# --all adds the slow tests, those that need root, and the broken-rule matrix.
# With arguments, such as a file or -k WORD, only pytest runs. IMSLAB_BUILD names another build folder.
set -euo pipefail
# shellcheck source=scripts/setup.sh
. "$(dirname "$(readlink -f "$0")")/scripts/setup.sh"

all=false
case ${1:-} in
--all) all=true && shift ;;
-h | --help) sed -n 's/^# //;2,5p' "$0" && exit ;;
esac

install_packages "${build_packages[@]}" || exit 2
! $all || test_packages+=("${slow_test_packages[@]}")
install_packages "${test_packages[@]}" || echo "Tests that need those packages will be skipped or fail." >&2

IMSLAB_BUILD=$(realpath -m "${IMSLAB_BUILD:-$root/build}")
export IMSLAB_BUILD
# cmocka may have been installed since the folder was configured.
[ -f "$IMSLAB_BUILD/CTestTestfile.cmake" ] || configure "$IMSLAB_BUILD" -DIMSLAB_TESTS_WANTED=ON --no-warn-unused-cli
build "$IMSLAB_BUILD" programs unit-tests || exit 2

cd "$root"
status=0
selection=(-m "not slow")
! $all || selection=()
(($#)) || ctest --test-dir "$IMSLAB_BUILD" --parallel "$(nproc)" --output-on-failure --no-tests=error || status=1
! $all || (($#)) || "$IMSLAB_BUILD/bin/imslab" matrix || status=1
# Most tests wait more than they compute. Those of one file may share a lab, so they stay together.
workers=$(($(nproc) + 1))
/usr/bin/python3 -m pytest -q -p no:cacheprovider -n "$((workers < 8 ? workers : 8))" --dist loadfile \
	"${selection[@]}" "$@" || status=1
exit "$status"
