#!/bin/sh
# Install lp_solve's shared library from the system's packages, unless it is there already.
set -eu

installed() {
	for folder in /usr/lib/lp_solve /usr/lib64/lp_solve /usr/lib /usr/lib64 /usr/local/lib /opt/homebrew/lib; do
		for file in "$folder/liblpsolve55.so" "$folder/liblpsolve55.dylib"; do
			if [ -f "$file" ]; then
				echo "lp_solve is installed at $file"
				return 0
			fi
		done
	done
	return 1
}

has() { command -v "$1" >/dev/null 2>&1; }

fail() {
	echo "install-lpsolve: $1" >&2
	exit 1
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		"$@"
	elif has sudo; then
		sudo "$@"
	else
		fail "sudo is missing; run this as root: $*"
	fi
}

installed && exit 0

if has apt-get; then
	# One unreachable source need not stop the installation.
	as_root apt-get update -qq || true
	as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq lp-solve
elif has dnf; then
	as_root dnf install -y lpsolve
elif has pacman; then
	as_root pacman -S --needed --noconfirm lpsolve
elif has brew; then
	brew install lp_solve
else
	fail "no known package manager; install lp_solve 5.5 and set ROUTEWEAVE_LPSOLVE to its shared library"
fi

installed || fail "the package holds no liblpsolve55 in a known folder; set ROUTEWEAVE_LPSOLVE to that file"
