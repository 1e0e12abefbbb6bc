"""Our core and Kamailio's, started alike and measured from outside."""
import contextlib
import glob
import json
import os
import pathlib
import socket
import subprocess
import tempfile
import time

from support import BIN, ROOT, imslab, run
from support.load import register

NET = 10
CSCFS = [(side, host) for side in (1, 2) for host in (11, 12, 13)]
TUNED = {"KAM_ALLOC": "tlsf", "KAM_WORKERS": "1", "KAM_SHM": "512", "KAM_DEBUG": "-6"}


def _read(path):
    with contextlib.suppress(OSError):
        return pathlib.Path(path).read_text()
    return ""


def _stat(pid):
    return _read(f"/proc/{pid}/stat").rpartition(")")[2].split()


def cscf_processes():
    """Whatever holds a CSCF's socket, with its descendants."""
    addresses = {
        f"{socket.inet_aton(f'127.{NET}.{side}.{host}')[::-1].hex().upper()}:13C4" for side, host in CSCFS
    }
    sockets = {
        f"socket:[{row[9]}]"
        for row in map(str.split, _read("/proc/net/udp").splitlines())
        if row[1] in addresses
    }
    found = set()
    for descriptor in glob.glob("/proc/[0-9]*/fd/*"):
        with contextlib.suppress(OSError):
            if os.readlink(descriptor) in sockets:
                found.add(descriptor.split("/")[2])
    parents = {pid: stat[1] for pid in os.listdir("/proc") if pid.isdigit() and (stat := _stat(pid))}
    while children := {pid for pid, parent in parents.items() if parent in found} - found:
        found |= children
    return found


def cpu_ms(pids):
    """From the scheduler's own account of each thread, which is finer than clock ticks."""
    files = (path for pid in pids for path in glob.glob(f"/proc/{pid}/task/*/schedstat"))
    return sum(int((_read(path) or "0").split()[0]) for path in files) / 1e6


def memory_kb(pids):
    lines = (line for pid in pids for line in _read(f"/proc/{pid}/smaps_rollup").splitlines())
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:"))


def cpu_per(count, pids, work, settle=6):
    """Milliseconds for each of `count` operations, with the timers that follow them, less the idle rate."""
    before = cpu_ms(pids)
    time.sleep(1)
    idle, before, begin = cpu_ms(pids) - before, cpu_ms(pids), time.monotonic()
    succeeded = work()
    assert succeeded == count, f"only {succeeded} of {count} succeeded"
    time.sleep(settle)
    return (cpu_ms(pids) - before - idle * (time.monotonic() - begin)) / count


@contextlib.contextmanager
def ours(users=0, *options):
    """With so many more users in IMS_A, from user_6 on. Yields all of its nodes' processes."""
    with tempfile.TemporaryDirectory() as folder:
        if users:
            table = f"{folder}/users.csv"
            imslab("user", "generate", users + 5, "--domain=ims-a.net", "--first=1", "-o", table)
            options = (*options, f"--set=a:hss.users={table}")
        command = [BIN / "imslab", "up", "-d", "--json", f"--net={NET}", f"--log={folder}/log", *options]
        lab = json.loads(run(*command).stdout)
        try:
            yield [node["pid"] for node in lab["nodes"]]
        finally:
            imslab("down", f"--net={NET}")


def kamailio_script():
    return pathlib.Path(os.environ.get("IMSLAB_SHARED", ROOT.parent / "shared")) / "kamailio-peer/lab.sh"


@contextlib.contextmanager
def kamailio(users=0):
    quiet = {
        "stdout": subprocess.DEVNULL,
        "env": {**os.environ, **TUNED, "KAM_EXTRA": str(users)},
        "check": True,
    }
    subprocess.run([kamailio_script(), "up"], **quiet)
    try:
        yield cscf_processes()
    finally:
        subprocess.run([kamailio_script(), "down"], **quiet)


def register_pair(user=1):
    """Returns the caller's Service-Route."""
    route = register(NET, "a", user)
    assert route and register(NET, "b", user), f"user_{user} could not register"
    return route
