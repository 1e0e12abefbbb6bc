"""Our core and Kamailio's, started alike and measured from outside."""
import contextlib
import dataclasses
import glob
import json
import os
import pathlib
import socket
import subprocess
import tempfile
import time

from support import BIN, ROOT, imslab, run
from support.kamailio import FRESH_LABS
from support.load import Sipp, dial, register

KAMAILIO_NET, OUR_NET = 10, 11
SETTLE_S = 34  # 64 * T1, after which the last trace of a transaction has gone
CSCFS = [(side, host) for side in (1, 2) for host in (11, 12, 13)]
TUNED = {"KAM_ALLOC": "tlsf", "KAM_WORKERS": "1", "KAM_SHM": "512", "KAM_DEBUG": "-6"}


def _read(path):
    with contextlib.suppress(OSError):
        return pathlib.Path(path).read_text()
    return ""


def _stat(pid):
    return _read(f"/proc/{pid}/stat").rpartition(")")[2].split()


def cscf_processes(net):
    """Whatever holds a CSCF's socket, with its descendants."""
    addresses = {
        f"{socket.inet_aton(f'127.{net}.{side}.{host}')[::-1].hex().upper()}:13C4" for side, host in CSCFS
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


def say(name, text):
    print(f"{name:58} {text}", flush=True)


@dataclasses.dataclass
class Core:
    name: str
    net: int
    cscfs: set
    nodes: set  # with the HSS and the AS, of ours
    routes: dict = dataclasses.field(default_factory=dict)

    def register_pair(self, user=1):
        """Returns the caller's Service-Route."""
        if user not in self.routes:
            self.routes[user] = register(self.net, "b", user) and register(self.net, "a", user)
        assert self.routes[user], f"user_{user} could not register"
        return self.routes[user]

    def can_call(self):
        with contextlib.suppress(AssertionError):
            return self.calls(self.register_pair(), 1, 100, spare_s=2).succeeded

    def register_new(self, users):
        """100 a second, each from a port of its own."""
        each_its_port = ("-t", "un", "-max_socket", 500)
        return Sipp("register", self.net, "a", users, len(users), 100, *each_its_port).finish().succeeded

    def calls(self, route, count, rate, *options, scenario="call", spare_s=45):
        with Sipp("answer", self.net, "b", [1]):
            limit = count // rate + spare_s
            return dial(scenario, self.net, 1, route, count, rate, *options, seconds=limit).finish()


def cpu_per_operation(*loads, turns=1):
    """Milliseconds for each load, which is (processes, operations in a turn, function of the turn).

    The loads take turns, so that a drift in the machine's speed falls on all alike. The timers that follow
    the operations count, and what the processes spend when idle does not."""
    def spent():
        return [cpu_ms(pids) for pids, _, _ in loads], time.monotonic()

    first, first_at = spent()
    time.sleep(5)
    before, before_at = spent()
    for turn in range(turns):
        for _, count, work in loads:
            succeeded = work(turn)
            assert succeeded == count, f"only {succeeded} of {count} succeeded"
    time.sleep(SETTLE_S)
    after, after_at = spent()
    stretch = (after_at - before_at) / (before_at - first_at)
    return [
        (end - start - (start - idle) * stretch) / (turns * count)
        for idle, start, end, (_, count, _) in zip(first, before, after, loads)
    ]


@contextlib.contextmanager
def ours(users=0, *options, net=OUR_NET):
    """With so many more users in IMS_A, from user_6 on."""
    with tempfile.TemporaryDirectory() as folder:
        if users:
            table = f"{folder}/users.csv"
            imslab("user", "generate", users + 5, "--domain=ims-a.net", "--first=1", "-o", table)
            options = (*options, f"--set=a:hss.users={table}")
        command = [BIN / "imslab", "up", "-d", "--json", f"--net={net}", f"--log={folder}/log", *options]
        lab = json.loads(run(*command).stdout)
        try:
            yield Core("imslab", net, cscf_processes(net), {node["pid"] for node in lab["nodes"]})
        finally:
            imslab("down", f"--net={net}")


@contextlib.contextmanager
def kamailio(users=0, subscribes=False):
    script = pathlib.Path(os.environ.get("IMSLAB_SHARED", ROOT.parent / "shared")) / "kamailio-peer/lab.sh"
    hook = {"KAM_HOOK": str(ROOT / "tests/bench/kamailio_subscribe.sh")} if subscribes else {}
    environment = {**os.environ, **TUNED, **hook, "KAM_EXTRA": str(users)}
    for _ in range(FRESH_LABS):
        subprocess.run([script, "up"], stdout=subprocess.DEVNULL, env=environment, check=True)
        try:
            core = Core("Kamailio", KAMAILIO_NET, cscf_processes(KAMAILIO_NET), set())
            if core.can_call():  # or its refusal would count as a rate that it cannot hold
                yield core
                return
        finally:
            subprocess.run([script, "down"], stdout=subprocess.DEVNULL, env=environment, check=True)
    raise AssertionError("Kamailio completes no call")
