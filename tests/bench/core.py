#!/usr/bin/python3
"""Benchmarks of the core. docs/performance.md says what each measures. Build first, with ./run.sh --version.

Usage: tests/bench/core.py [basics] [suites] [kamailio] [rate] [scale] [overload] [soak]

It runs in a network namespace of its own. `kamailio` and `rate` need root and the Kamailio lab's scripts."""
import contextlib
import os
import pathlib
import statistics
import subprocess
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from cores import NET, cpu_ms, cpu_per, cscf_processes, kamailio, memory_kb, ours, register_pair  # noqa: E402
from support import Phone, http, imslab  # noqa: E402
from support.load import Sipp, dial  # noqa: E402

DELAYS = ("-trace_rtt", "-rtt_freq", 100)
NODES = [f"127.{NET}.{side}.{host}" for side in (1, 2) for host in (11, 12, 13, 14, 15, 21)]


def say(name, text):
    print(f"{name:58} {text}", flush=True)


def seconds(work):
    begin = time.monotonic()
    work()
    return time.monotonic() - begin


def calls(route, count, rate, *options, scenario="call"):
    with Sipp("answer", NET, "b", [1]):
        return dial(scenario, NET, 1, route, count, rate, *options, seconds=count // rate + 45).finish()


def cpu_per_call(route, pids, count=2000):
    calls(route, 200, 100)
    time.sleep(6)
    return cpu_per(count, pids, lambda: calls(route, count, 100, "-d", 100).succeeded)


def register_from(user, place):
    """Each user from an address of its own."""
    ip = f"127.{NET + 1 + place // 62500}.{place // 250 % 250}.{place % 250 + 1}"
    with Phone(f"user_{user}", "ims-a.net", ip, (f"127.{NET}.1.11", 5060), port=5070, listen=False) as phone:
        phone.register(expires=3600)
    return 1


def basics():
    def first_registration():
        begin = time.monotonic()
        with ours():
            register_from(1, 0)
            return time.monotonic() - begin

    say(
        "start to first registration, median of 9",
        f"{statistics.median(first_registration() for _ in range(9)):.3f} s",
    )
    say("the 28 TDs", f"{seconds(lambda: imslab('run', '186011-v1')):.1f} s")
    with ours() as pids:
        time.sleep(1)
        before = cpu_ms(pids)
        time.sleep(10)
        say("CPU of the idle nodes in 10 s", f"{cpu_ms(pids) - before:.1f} ms")
        say("CPU per call, CSCFs", f"{cpu_per_call(register_pair(), cscf_processes()):.2f} ms")


def suites():
    say("the 222 purposes of 102790", f"{seconds(lambda: imslab('run', '102790')):.1f} s")
    say("every case", f"{seconds(lambda: imslab('run')):.1f} s")


def compare():
    count = 300  # Kamailio refused a third of 1,000 new users

    def register_new_users():
        each_its_port = ("-t", "un", "-max_socket", 500)
        return Sipp("register", NET, "a", range(6, count + 6), count, 100, *each_its_port).finish().succeeded

    def measure(core):
        with core(count):
            pids = cscf_processes()
            time.sleep(2)
            memory = memory_kb(pids) / 1024
            per_registration = cpu_per(count, pids, register_new_users)
            return memory, per_registration, cpu_per_call(register_pair(), pids)

    names = ("idle memory of the CSCFs, MiB", "CPU per first registration, ms", "CPU per call, ms")
    for name, mine, theirs in zip(names, measure(ours), measure(kamailio)):
        say(name, f"{mine:.2f}, Kamailio {theirs:.2f}: ratio {mine / theirs:.2f}")


def holds(core, rate, duration):
    """The finished run if no call was lost, and the last began on time."""
    with core():
        route, begin = register_pair(), time.monotonic()
        with Sipp("answer", NET, "b", [1]):
            done = dial(
                "call", NET, 1, route, rate * duration, rate, "-d", 100, *DELAYS, seconds=duration + 3
            ).finish()
        good = done.succeeded == rate * duration
        say(
            f"  {core.__name__}, {rate}/s for {duration} s",
            f"{done.succeeded} calls in {time.monotonic() - begin:.0f} s",
        )
        return done if good else None


def highest_rate(core, step=100):
    rate = 3 * step
    while holds(core, rate + 2 * step, 8):
        rate += 2 * step
    rate += step * bool(holds(core, rate + step, 8))
    while rate and not (done := holds(core, rate, 60)):
        rate -= step
    median, slowest = (done.delays[int(len(done.delays) * part)] for part in (0.5, 0.99))
    say(
        f"highest rate of {core.__name__}",
        f"{rate}/s; set-up delay: median {median:.0f} ms, 99 % {slowest:.0f} ms",
    )
    return rate


def rates():
    say("ratio of the highest rates", f"{highest_rate(ours) / highest_rate(kamailio):.2f}")


def scale():
    def with_users(count):
        with ours(count) as pids:
            idle = memory_kb(pids)
            for user in range(6, count + 6):
                register_from(user, user)
            time.sleep(35)
            spread = range(6, count + 6, count // 2000)
            costs = (
                cpu_per(2000, pids, lambda: sum(register_from(user, user) for user in spread)),
                cpu_per_call(register_pair(), pids, 1000),
            )
            say(
                f"{count} users",
                f"registration {costs[0]:.2f} ms, call {costs[1]:.2f} ms, "
                f"{(memory_kb(pids) - idle) / count:.1f} kB more for each",
            )
            return costs

    def with_calls(count):
        with ours() as pids:
            route = register_pair(2)
            with Sipp("answer-and-vanish", NET, "b", [2]):
                assert dial("vanish", NET, 2, route, count, 400).finish().succeeded == count
            time.sleep(35)
            return cpu_per_call(register_pair(), pids, 1000)

    for name, few, many in zip(("registration", "call"), with_users(10000), with_users(100000)):
        say(f"CPU per {name}, 100,000 users against 10,000", f"{many / few:.2f}")
    say("CPU per call, 10,000 calls in progress against 1,000", f"{with_calls(10000) / with_calls(1000):.2f}")


def overload():
    rate = 3 * int(os.environ.get("CAPACITY", 800))
    with ours(), contextlib.ExitStack() as callees:
        routes = register_pair(1), register_pair(2)
        callees.enter_context(Sipp("answer", NET, "b", [2]))
        lasting = dial("call", NET, 2, routes[1], 200, 200, "-d", 10000)
        time.sleep(2)
        done = calls(routes[0], 15 * rate, rate, scenario="call-or-shed")
        say(
            f"{rate} calls/s for 15 s",
            f"{done.succeeded - len(done.log)} completed, {len(done.log)} got 503 with "
            f"Retry-After, {15 * rate - done.succeeded} had another end",
        )
        say("calls in progress that ended well meanwhile", f"{lasting.finish().succeeded} of 200")
        say("calls just afterwards", f"{calls(routes[0], 500, 100).succeeded} of 500")


def gauges():
    """Those that count calls and transactions. Registrations and their subscriptions stay."""
    lines = (line for node in NODES for line in http(node, "GET", "/metrics")[1].splitlines())
    return sum(
        float(line.split()[-1]) for line in lines if line.startswith(("ims_dialogs ", "ims_sip_transactions"))
    )


def soak():
    mix = [
        ("call", "answer", 14),
        ("cancel", "ring", 4),
        ("time-out", "ignore", 1),
        ("vanish", "answer-and-vanish", 1),
    ]
    with ours(
        0, "--set=timers.t1_ms=100", "--set=timers.dialog_s=10"
    ) as pids, contextlib.ExitStack() as callees:
        routes = [register_pair(user) for user in range(1, 5)]
        for user, (_, callee, _) in enumerate(mix, 1):
            callees.enter_context(Sipp(callee, NET, "b", [user], seconds=3600))
        for quarter in range(1, 5):
            runs = [
                dial(caller, NET, user, routes[user - 1], 1250 * share, 25 * share)
                for user, (caller, _, share) in enumerate(mix, 1)
            ]
            succeeded = sum(each.finish().succeeded for each in runs)
            time.sleep(12)
            say(
                f"after {25000 * quarter} mixed calls",
                f"{succeeded} of the last 25000 as planned, gauges at "
                f"{gauges():.0f}, {memory_kb(pids) / 1024:.0f} MiB",
            )


BENCHMARKS = {
    "basics": basics,
    "suites": suites,
    "kamailio": compare,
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
    for name in names or ["basics"]:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
