# shellcheck shell=bash
# The packages of Debian 12 that imslab needs, and the build. Sourced by run.sh, test.sh, .ci/run and the Dockerfile.
# It writes to standard error only, so that the output of a command with --json stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)

# shellcheck disable=SC2034
{
	build_packages=(gcc libc6-dev cmake ninja-build pkgconf dnsmasq-base libsofia-sip-ua-dev libfreediameter-dev
		libssl-dev libyaml-dev libjansson-dev libxml2-dev libmicrohttpd-dev libhiredis-dev libpcap0.8-dev
		libmnl-dev libcsv-dev libmimalloc-dev uthash-dev)
	test_packages=(libcmocka-dev python3 python3-pytest python3-pytest-xdist python3-yaml sip-tester tshark
		baresip-core redis-server openssl iproute2 procps chromium fonts-dejavu-core)
	slow_test_packages=(kamailio kamailio-ims-modules kamailio-presence-modules kamailio-xml-modules
		kamailio-sqlite-modules kamailio-extra-modules kamailio-utils-modules kamailio-outbound-modules
		sqlite3 nftables user-mode-linux busybox-static kmod clang libclang-rt-14-dev
		git file dpkg-dev mmdebstrap docker-compose man-db systemd)
	lint_packages=(clang-format clang-tidy shellcheck flake8)
}

# install_packages NAME...: those that are missing. Fails if it cannot.
install_packages() {
	local missing=() installed name sudo=()
	if ! command -v dpkg-query >/dev/null; then
		echo "This is not Debian, so it is up to you to install what Debian calls: $*" >&2
		return 0
	fi
	installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null) || true
	for name; do
		[[ $'\n'$installed$'\n' == *$'\n'"$name installed"$'\n'* ]] || missing+=("$name")
	done
	((${#missing[@]})) || return 0

	if ((EUID != 0)); then
		sudo=(sudo)
		[ -t 0 ] || sudo+=(--non-interactive)
	fi
	echo "Installing ${missing[*]}" >&2
	"${sudo[@]}" apt-get -qq update >&2 || true # one stale source need not stop the rest
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 install \
		--no-remove --no-install-recommends "${missing[@]}" >&2 && return 0
	echo "Could not install them. As root, run: apt-get install --no-install-recommends ${missing[*]}" >&2
	return 1
}

# configure FOLDER [CMAKE OPTION...]
configure() {
	local cache=$1/CMakeCache.txt
	# CMake refuses a build folder that has been moved or copied with the checkout.
	if [ -f "$cache" ] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache"; then
		rm -rf "$cache" "$1/CMakeFiles"
	fi
	if [ ! -f "$cache" ]; then
		cmake -S "$root" -B "$1" -G Ninja --log-level=WARNING "${@:2}" >&2 || { rm -f "$cache"; return 1; }
	elif (($# > 1)); then
		cmake -S "$root" -B "$1" --log-level=WARNING "${@:2}" >&2
	fi
}

# build FOLDER TARGET...: silent if there is nothing to do. Two at once take turns.
build() {
	mkdir -p "$1" || return
	(
		flock 9
		configure "$1" || exit
		if [ ! -x "$1/bin/imslab" ] && [ -t 2 ]; then
			cmake --build "$1" --target "${@:2}" >&2
		else
			[ -x "$1/bin/imslab" ] || echo "Building into $1" >&2
			output=$(cmake --build "$1" --target "${@:2}" 2>&1) || { echo "$output" >&2; exit 1; }
		fi
	) 9>"$1/.lock"
}
