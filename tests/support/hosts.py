"""Hosts in network namespaces of their own, on one bridge with no way out. It needs root."""
import contextlib
import ctypes
import os

from .programs import BIN, need, need_root, run
from .sip import token

CLONE_NEWNET = 0x40000000


class Site(contextlib.ExitStack):
    """A context. site.host("10.77.1.11/16") makes a host, and returns the name of its namespace."""

    def __enter__(self):
        need_root()
        self._ip, self._name, self._hosts = need("ip"), f"imslab-{token()[:6]}", 0
        self._namespace(self._name)
        self._configure(self._name, "link add bridge type bridge mcast_snooping 0", "link set dev bridge up")
        return self

    def _configure(self, namespace, *commands):
        run(self._ip, "-n", namespace, "-batch", "-", input="\n".join(commands) + "\n")

    def _namespace(self, name):
        run(self._ip, "netns", "add", name)
        self.callback(run, self._ip, "netns", "delete", name)

    def host(self, *addresses):
        self._hosts += 1
        name, port = f"{self._name}-{self._hosts}", f"port{self._hosts}"
        self._namespace(name)
        self._configure(
            self._name,
            f"link add {port} type veth peer name eth0 netns {name}",
            f"link set {port} master bridge up",
        )
        self._configure(
            name,
            "link set lo up",
            "link set eth0 addrgenmode none",
            "link set eth0 up",
            *(f"address add {address} dev eth0{' nodad' * (':' in address)}" for address in addresses),
        )
        return name

    def prefix(self, host):
        """What goes before a command to run it on that host."""
        return [self._ip, "netns", "exec", host]

    def imslab(self, host, *arguments, **options):
        return run(*self.prefix(host), BIN / "imslab", *arguments, **options)

    @contextlib.contextmanager
    def inside(self, host):
        """Sockets and processes made meanwhile belong to that host."""
        libc = ctypes.CDLL(None, use_errno=True)
        with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{host}") as there:
            assert libc.setns(there.fileno(), CLONE_NEWNET) == 0, os.strerror(ctypes.get_errno())
            try:
                yield
            finally:
                libc.setns(home.fileno(), CLONE_NEWNET)
