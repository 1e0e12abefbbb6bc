"""Calls through a lab whose packets are lost. It belongs in a network namespace of its own.

Prints how many of the calls completed, and how many packets were dropped."""
import json
import pathlib
import sys
import tempfile

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support import Lab, run  # noqa: E402
from support.load import Sipp, dial, register  # noqa: E402

RULES = """table ip loss { chain input { type filter hook input priority 0;
    th dport != 9090 th sport != 9090 numgen random mod 100 < 5 counter drop; }; }"""


def main(count):
    run("ip", "link", "set", "lo", "up")
    with tempfile.TemporaryDirectory() as folder, Lab(10, pathlib.Path(folder), "--set=timers.cx_ms=10000",
                                                      "--set=timers.dns_ms=10000", capture=False):
        route = register(10, "a", 1)
        register(10, "b", 1)
        with Sipp("answer", 10, "b", [1]):
            run("nft", "-f", "-", input=RULES)
            completed = dial("call", 10, 1, route, count, 50, "-d", 100).finish().succeeded
        dropped = run("nft", "list", "ruleset").stdout.partition("counter packets ")[2].split()[0]
        run("nft", "flush", "ruleset")
    print(json.dumps({"completed": completed, "dropped": int(dropped)}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
