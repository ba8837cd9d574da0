#!/usr/bin/env bash
# Runs `polarsim slurm` on a real one-node Slurm on 127.0.0.1, kills and requeues a task, and compares
# the merged results with those of one process. It needs root, and a release build.
set -euo pipefail
polarsim=$(realpath "$(dirname "$0")/../target/release/polarsim")
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
export SLURM_CONF=$work/slurm.conf
daemons=()

finish() {
  local status=$?
  [ "$status" = 0 ] || tail -n 20 ./*.log ./*/*.log
  scancel --user root || true
  kill "${daemons[@]}" || true
  wait
  rm -rf "$work"
}
trap finish EXIT

await() {
  for _ in $(seq 3000); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.2
  done
  echo "gave up waiting for: $*"
  return 1
}

host=$(hostname -s)
cat >slurm.conf <<CONF
ClusterName=polarsim
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=10
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=ALL Default=YES State=UP
CONF
mkdir state spool
(umask 077 && head -c 1024 /dev/urandom >munge.key)
munged --foreground --force --key-file munge.key --socket "$work/munge.socket" --pid-file munge.pid --seed-file munge.seed >munge.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
daemons+=($!)
await sh -c 'sinfo -h -o %t | grep -x idle'

ber=(ber nr-fast-ssc --ebn0 "2,4.5" --max-frames 6e7 --min-errors 500)
sweep=(sweep nr-ssc --vary "pe.count=1:*2:512" --vary "scheduler=Sc,FastSsc")
array=$("$polarsim" slurm --shards 3 --dir ber -- "${ber[@]}" | cut -d ' ' -f 3)
"$polarsim" slurm --shards 4 --dir sweep -- "${sweep[@]}"

# Kill the first task once its checkpoint holds part of the long point.
await grep -E '"frames": [0-9]{6}' ber/shard-1.json
scontrol requeue "${array}_1"
await grep -i requeue ber/shard-1.log
grep -q '"complete": false' ber/shard-1.json

await test -f ber/merged.json
await test -f sweep/merged.json
"$polarsim" "${ber[@]}" --format json | cmp - ber/merged.json
"$polarsim" "${sweep[@]}" --format json | cmp - sweep/merged.json
echo "ok  Slurm arrays, with a task killed and requeued, merge to the results of one process"
