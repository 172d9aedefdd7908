#!/bin/sh
# Install those of the named tools that are missing:
#   pip       which `routeweave setup` downloads HiGHS with
#   venv      .venv, with the Python packages that the tests and linters use
#   chromium  which the HTML page is tested in
set -eu
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }

# from_apt PACKAGE ADVICE installs a Debian package, or gives the advice on other systems.
from_apt() {
	sudo=
	[ "$(id -u)" -eq 0 ] || sudo=sudo
	if ! has apt-get || ! has "${sudo:-env}"; then
		echo "install-tools: cannot install $1 here; $2" >&2
		exit 1
	fi
	$sudo apt-get update -qq || true
	$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$1"
}

need_pip() {
	python3 -m pip --version >/dev/null 2>&1 || from_apt python3-pip "install Python 3 with pip"
}

need_venv() {
	wanted=scripts/requirements-dev.txt
	cmp -s "$wanted" .venv/requirements.txt && return
	python3 -c 'import ensurepip' 2>/dev/null || from_apt python3-venv "install Python 3 with its venv module"
	python3 -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check -r "$wanted"
	cp "$wanted" .venv/requirements.txt
}

need_chromium() {
	for browser in "${ROUTEWEAVE_CHROMIUM:-chromium}" chromium-browser google-chrome; do
		has "$browser" && return
	done
	from_apt chromium "set ROUTEWEAVE_CHROMIUM to the Chromium or Chrome program"
}

for tool in "$@"; do
	case $tool in
	pip) need_pip ;;
	venv) need_venv ;;
	chromium) need_chromium ;;
	*) echo "install-tools: unknown tool $tool: use pip, venv or chromium" >&2 && exit 2 ;;
	esac
done
