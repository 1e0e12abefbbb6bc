"""A running lab, or a single node, and their HTTP API."""
import contextlib
import errno
import http.client as client
import json
import os
import random
import select
import signal
import socket
import subprocess

from .peer import Peer
from .phone import Phone
from .programs import BIN, PATIENCE, assert_no_sanitizer_report, imslab, imslab_json, need, run, wait_until

HOSTS = {"pcscf": 11, "icscf": 12, "scscf": 13, "ibcf": 14, "hss": 15, "as": 21, "dns": 53}


@contextlib.contextmanager
def reserve_net():
    """Holds the name that `--net auto` looks at (lab/launch/control.c)."""
    for net in random.sample(range(130, 250), 120):
        with socket.socket(socket.AF_UNIX) as reservation, socket.socket(socket.AF_UNIX) as probe:
            try:
                reservation.bind(f"\0imslab/reserved/{net}")
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    raise
                continue
            if probe.connect_ex(f"\0imslab/net/{net}") != 0:
                yield net
                return
    raise RuntimeError("no free net")


def http(host, method, path, body=None, headers=None, port=9090):
    """Returns the status and the body, decoded if it is JSON. A `body` of bytes is sent as it is."""
    with contextlib.closing(client.HTTPConnection(host, port, timeout=PATIENCE)) as connection:
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        kind = {} if data is None else {"Content-Type": "application/json"}
        connection.request(method, path, data, {**kind, **(headers or {})})
        response = connection.getresponse()
        text = response.read().decode()
        is_json = response.getheader("Content-Type") == "application/json"
        return response.status, json.loads(text) if is_json else text


def _stop(process):
    process.send_signal(signal.SIGCONT)
    process.terminate()
    try:
        return process.wait(PATIENCE)
    finally:
        process.kill()


class Node:
    """One node program by itself, ready, as a context: Node("hss", log, "-c", file, "--net", net)."""

    def __init__(self, role, log_path, *arguments, wait=True, prefix=()):
        self.log_path = log_path
        self._ready, theirs = os.pipe()
        command = [*prefix, BIN / f"ims-{role}", *map(str, arguments), f"--ready-fd={theirs}"]
        with open(log_path, "ab") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, pass_fds=[theirs])
        os.close(theirs)
        if wait:
            self.wait_ready()

    def wait_ready(self):
        if not (select.select([self._ready], [], [], PATIENCE)[0] and os.read(self._ready, 1)):
            self.kill()
            raise AssertionError(f"the node did not start:\n{self.log()}")

    def log(self):
        return self.log_path.read_text(errors="replace")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        status = _stop(self.process)
        os.close(self._ready)
        assert_no_sanitizer_report(self.log())
        assert status in (0, -signal.SIGKILL), self.log()[-4000:]


class Lab:
    """`imslab up` as a context. At its end no node may have crashed or leaked.

    A node is named by its role and network: lab.ip("scscf", "b"). With capture=False the nodes do not mirror.
    """

    def __init__(self, net, folder, *options, capture=True):
        self.net, self.folder = net, folder
        self.pcap, self._log = folder / "lab.pcapng", folder / "lab.log"
        self._owned = contextlib.ExitStack()
        self._killed = False
        command = [BIN / "imslab", "up", "--json", f"--net={net}", *map(str, options)]
        with open(self._log, "ab") as log:
            self.process = subprocess.Popen(command + [f"--pcap={self.pcap}"] * capture, stderr=log,
                                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
        text = ""
        while (line := self.process.stdout.readline()) and line != "}\n":
            text += line
        assert line, f"imslab up exited with {self.process.wait()}:\n{self.log()}"
        self.description = json.loads(text + line)

    @classmethod
    def attach(cls, description):
        """A lab that somebody else has started, and will stop."""
        lab = cls.__new__(cls)
        lab.net, lab.description, lab._owned = description["net"], description, contextlib.ExitStack()
        return lab

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        try:
            self._owned.close()
        finally:
            status = _stop(self.process)
            self.process.stdout.close()
        print(self.log()[-8000:])  # pytest shows it if the test has failed
        assert_no_sanitizer_report(self.log())
        assert status == 0 or self._killed, f"imslab up exited with {status}:\n{self.log()[-4000:]}"

    def ip(self, host, side="a"):
        """Of a role, or of a host number: user_K's bearer address is ip(100 + K)."""
        return f"127.{self.net}.{'ab'.index(side) + 1}.{HOSTS.get(host, host)}"

    def sip(self, host, side="a"):
        return self.ip(host, side), 5060

    def node(self, role, side="a"):
        return next(n for n in self.description["nodes"] if (n["role"], n["network"]) == (role, side))

    def signal(self, role, side="a", number=signal.SIGKILL):
        """Kills or freezes a node, or "dns". After SIGKILL it returns once the process has gone."""
        self._killed = True
        handle = os.pidfd_open(self.description["dns_pid"] if role == "dns" else self.node(role, side)["pid"])
        signal.pidfd_send_signal(handle, number)
        if number == signal.SIGKILL:
            select.select([handle], [], [], PATIENCE)
        os.close(handle)

    def restart(self, role, side="a", *arguments, **options):
        """Runs a killed node again, from the shipped configuration unless `arguments` have -c."""
        conf = () if "-c" in arguments else ("-c", BIN / f"../share/imslab/conf/ims-{side}.yaml")
        mirror = [f"--collector={self.description['collector']}"] if "collector" in self.description else []
        node = Node(role, self._log, *conf, f"--net={self.net}", *mirror, *arguments, **options)
        return self._owned.enter_context(node)

    def api(self, role, side, path, body=None, method=None, status=200):
        """GET, or POST if there is a body. Asserts the status, unless that is None, and returns the body."""
        host, _, port = self.node(role, side)["http"].rpartition(":")
        method = method or ("GET" if body is None else "POST")
        seen, answer = http(host.strip("[]"), method, path, body, port=int(port))
        assert status in (None, seen), f"{method} {path}: {seen} {answer}"
        return answer

    def metrics(self, role, side="a"):
        lines = [line for line in self.api(role, side, "/metrics").splitlines() if not line.startswith("#")]
        return {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines)}

    def imslab(self, *arguments, **options):
        return imslab(*arguments, "--net", self.net, **options)

    def imslab_json(self, *arguments, **options):
        return imslab_json(*arguments, "--net", self.net, **options)

    def log(self):
        return self._log.read_text(errors="replace")

    def wait_for_log(self, text):
        """Returns the first line that has it."""
        return wait_until(lambda: [line for line in self.log().splitlines() if text in line], repr(text))[0]

    def capture(self):
        """The capture file, holding everything up to now."""
        self.imslab("flush")
        return self.pcap

    def tshark(self, display_filter, *fields):
        """A row of those fields for each packet so far that matches."""
        command = [need("tshark"), "-n", "-r", self.capture(), "-d", "udp.port==5300,dns"]
        columns = [f"-e{field}" for field in fields or ["frame.number"]]
        lines = run(*command, "-Y", display_filter, "-Tfields", *columns).stdout.splitlines()
        return [line.split("\t") for line in lines]

    def peer(self, ip, port=0, **options):
        """A bare SIP socket, closed with the lab."""
        return self._owned.enter_context(Peer(ip, port, **options))

    def phone(self, user="user_1", side="a", *, visits=None, ip=None, register=True, **options):
        """A phone, registered unless register=False. See Phone for the options.

        Only with auth="early" does it stand at its bearer address; else at .200 of the network it is in.
        """
        host = 100 + int(user.rpartition("_")[2]) if options.get("auth") == "early" else 200
        phone = Phone(user, f"ims-{side}.net", ip or self.ip(host, visits or side),
                      self.sip("pcscf", visits or side), **options)
        self._owned.enter_context(phone)
        if register:
            phone.register()
        return phone
