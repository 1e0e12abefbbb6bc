#!/usr/bin/python3
"""Benchmarks of the core. docs/performance.md says what each measures. Build first, with ./run.sh --version.

Usage: tests/bench/core.py [basics] [suites] [kamailio] [rate] [scale] [overload] [soak]

It runs in a network namespace of its own. `kamailio` and `rate` need root and the Kamailio lab's scripts."""
import os
import pathlib
import signal
import statistics
import subprocess
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from cores import cpu_ms, ours, say  # noqa: E402
from stress import overload, register_from, scale, soak  # noqa: E402
from support import imslab  # noqa: E402
from versus import costs, rates  # noqa: E402


def seconds(work):
    begin = time.monotonic()
    work()
    return time.monotonic() - begin


def basics():
    def first_registration():
        begin = time.monotonic()
        with ours() as core:
            register_from(core.net, 1)
            return time.monotonic() - begin

    say(
        "start to first registration, median of 9",
        f"{statistics.median(first_registration() for _ in range(9)):.3f} s",
    )
    say("the 28 TDs", f"{seconds(lambda: imslab('run', '186011-v1')):.1f} s")
    with ours() as core:
        time.sleep(1)
        before = cpu_ms(core.nodes)
        time.sleep(10)
        say("CPU of the idle nodes in 10 s", f"{cpu_ms(core.nodes) - before:.1f} ms")


def suites():
    say("the 222 purposes of 102790", f"{seconds(lambda: imslab('run', '102790')):.1f} s")
    say("every case", f"{seconds(lambda: imslab('run')):.1f} s")


BENCHMARKS = {
    "basics": basics,
    "suites": suites,
    "kamailio": costs,
    "rate": rates,
    "scale": scale,
    "overload": overload,
    "soak": soak,
}


def main(names):
    if set(names) - set(BENCHMARKS):
        sys.exit(__doc__)
    if "IMSLAB_BENCH_INSIDE" not in os.environ:
        os.environ["IMSLAB_BENCH_INSIDE"] = "1"
        os.execvp(
            "unshare", ["unshare", "-n", "-m", *["-r"] * (os.geteuid() != 0), sys.executable, *sys.argv]
        )
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the labs are taken down
    for name in names or ["basics"]:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
