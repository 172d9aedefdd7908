#!/bin/sh
# Compare routeweave with PyVRP, VROOM and HGS-CVRP: scripts/peers/run.sh DATA [options]; see --help.
# The peers are installed into $PEERS_VENV, by default out/peers-venv in the checkout.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
venv=${PEERS_VENV:-$here/../../out/peers-venv}
if ! cmp -s "$here/requirements.txt" "$venv/installed.txt"; then
	echo "installing the peers into $venv" >&2
	python3 -m venv "$venv"
	"$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$here/requirements.txt" >&2
	cp "$here/requirements.txt" "$venv/installed.txt"
fi
exec "$venv/bin/python" -B "$here/compare.py" "$@"
