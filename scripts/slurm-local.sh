#!/bin/sh
# Run a command against a throwaway single-node Slurm, then stop it.
#
#   scripts/slurm-local.sh               prove that a job array of `routeweave bench` merges
#   scripts/slurm-local.sh COMMAND...    run COMMAND with sbatch, squeue and the rest working
#
# It needs root and Debian's packages:
#   apt-get install --no-install-recommends slurmctld slurmd slurm-client munge iproute2
# The daemons live in their own network namespace, whose only interface is loopback, and
# in their own process namespace, so the kernel ends them all when this script ends.
set -eu

fail() {
	echo "slurm-local: $*" >&2
	exit 1
}

if [ "${1:-}" != --inside ]; then
	[ "$(id -u)" = 0 ] || fail "run it as root"
	for tool in slurmctld slurmd sbatch munged ip unshare; do
		command -v "$tool" >/dev/null ||
			fail "$tool is missing: apt-get install --no-install-recommends slurmctld slurmd slurm-client munge iproute2"
	done
	state=$(mktemp -d)
	trap 'rm -rf "$state"' EXIT
	trap 'exit 1' HUP INT TERM
	unshare --net --uts --pid --fork --mount-proc --kill-child sh "$0" --inside "$state" "$@"
	exit
fi
state=$2
shift 2

start_slurm() {
	ip link set lo up
	# Slurm resolves names with AI_ADDRCONFIG, to which 127.0.0.1 alone means no IPv4.
	ip address add 127.0.0.2/8 dev lo
	hostname localhost
	chmod 755 "$state"
	mkdir "$state/control" "$state/node"
	(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
	export SLURM_CONF="$state/slurm.conf"
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=local
		SlurmctldHost=localhost(127.0.0.1)
		CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
		SlurmUser=root
		AuthInfo=socket=$state/munge.socket
		StateSaveLocation=$state/control
		SlurmdSpoolDir=$state/node
		SlurmctldPidFile=$state/slurmctld.pid
		SlurmdPidFile=$state/slurmd.pid
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		MailProg=/bin/true
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SlurmdParameters=config_overrides
		ReturnToService=2
		NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
		PartitionName=local Nodes=node Default=YES State=UP
	EOF
	munged --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munged.pid" \
		--seed-file="$state/munge.seed" --log-file="$state/munged.log"
	slurmctld -D >"$state/slurmctld.log" 2>&1 &
	slurmd -D -N node >"$state/slurmd.log" 2>&1 &
	for _ in $(seq 10); do
		[ "$(timeout 2 sinfo --noheader --format=%t 2>/dev/null)" = idle ] && return
		sleep 1
	done
	tail -n 20 "$state"/*.log >&2
	fail "Slurm did not start"
}

# The folder's name is awkward on purpose: it must reach the jobs as text.
prove() {
	repo=$(cd "$(dirname "$0")/.." && pwd)
	binary=${ROUTEWEAVE:-$repo/bin/routeweave}
	cd "$state"
	shards="it's \$(a) \"b\" *"
	set -- bench "$repo"/testdata/cases/options-[123].json --seeds 1-4 --iterations 2000 --mip none
	"$binary" "$@" --out "$shards" --slurm 3 >job.sh
	sbatch --wait job.sh || fail "the job array failed: $(cat slurm-*.out)"
	"$binary" "$@" --out merged --merge "$shards" --report >/dev/null
	"$binary" "$@" --out direct >/dev/null
	# The columns up to lower_bound repeat exactly; times do not.
	cut -d, -f1-9 merged/runs.csv >merged.txt
	cut -d, -f1-9 direct/runs.csv | diff merged.txt - || fail "the shards differ from a direct run"
	echo "$(sinfo --version): $(($(wc -l <merged.txt) - 1)) runs from $(find . -name 'slurm-*.out' | wc -l) array tasks match a direct run"
}

start_slurm
if [ $# = 0 ]; then prove; else "$@"; fi
