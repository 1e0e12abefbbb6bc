"""Our core by itself, with many users, too many calls, and calls that go wrong."""
import contextlib
import multiprocessing
import os
import time

from cores import SETTLE_S, cpu_per_operation, memory_kb, ours, say
from support import Phone, http
from support.load import Sipp, dial


def register_from(net, user):
    """Each user from an address of its own."""
    ip = f"127.{100 + user // 62500}.{user // 250 % 250}.{user % 250 + 1}"
    with Phone(f"user_{user}", "ims-a.net", ip, (f"127.{net}.1.11", 5060), port=5070, listen=False) as phone:
        phone.register(expires=3600)
    return 1


def calling(core):
    route = core.register_pair()
    return core.nodes, 400, lambda _: core.calls(route, 400, 200, "-d", 100).succeeded


def registering(core, users):
    """Again, and all over the table."""
    def work(turn):
        return sum(register_from(core.net, user) for user in range(6 + turn, users + 6, users // 1000))

    return core.nodes, 1000, work


def say_growth(name, small, large):
    low, high = cpu_per_operation(small, large, turns=4)
    say(f"CPU per {name}", f"{high:.2f} against {low:.2f} ms: ratio {high / low:.2f}")


def many_users():
    sizes = 10000, 100000
    with ours(sizes[0]) as few, ours(sizes[1], net=12) as many, ours(net=13) as empty:
        labs = list(zip((few, many), sizes))
        with multiprocessing.Pool(2) as pool:
            for core, users in labs:
                pool.starmap(register_from, [(core.net, user) for user in range(6, users + 6)], 500)
        time.sleep(SETTLE_S + 2)
        for core, users in labs:
            more = memory_kb(core.nodes) - memory_kb(empty.nodes)
            say(f"memory of all nodes for each of {users} registered users", f"{more * 1.024 / users:.1f} kB")
        say_growth("registration, 100,000 users against 10,000", *(registering(*lab) for lab in labs))
        say_growth("call, 100,000 users against 10,000", calling(few), calling(many))


def many_calls():
    with ours() as few, ours(net=12) as many:
        for core, count in (few, 1000), (many, 10000):
            route = core.register_pair(2)
            with Sipp("answer-and-vanish", core.net, "b", [2]):
                assert dial("vanish", core.net, 2, route, count, 500).finish().succeeded == count
        time.sleep(SETTLE_S)
        say_growth("call, 10,000 calls in progress against 1,000", calling(few), calling(many))


def scale():
    many_users()
    many_calls()


def overload():
    rate = 3 * int(os.environ.get("CAPACITY", 1750))
    with ours() as core, contextlib.ExitStack() as callees:
        routes = core.register_pair(1), core.register_pair(2)
        callees.enter_context(Sipp("answer", core.net, "b", [2]))
        lasting = dial("call", core.net, 2, routes[1], 200, 200, "-d", 10000)
        time.sleep(2)
        done = core.calls(routes[0], 15 * rate, rate, scenario="call-or-shed")
        near = sum(line.startswith("503") for line in done.log)
        say(f"{rate} calls/s for 15 s", f"{done.succeeded - len(done.log)} of {15 * rate} completed")
        say("refused by 503 with Retry-After", near)
        say("refused by the other network: 500 with Retry-After", len(done.log) - near)
        say("with another end", 15 * rate - done.succeeded)
        say("calls in progress that ended well meanwhile", f"{lasting.finish().succeeded} of 200")
        say("calls just afterwards", f"{core.calls(routes[0], 500, 100).succeeded} of 500")


def gauges(core):
    """Those that count calls and transactions. Registrations and their subscriptions stay."""
    nodes = [f"127.{core.net}.{side}.{host}" for side in (1, 2) for host in (11, 12, 13, 14, 15, 21)]
    lines = (line for node in nodes for line in http(node, "GET", "/metrics")[1].splitlines())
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
    quick = "--set=timers.t1_ms=100", "--set=timers.dialog_s=10"
    with ours(0, *quick) as core, contextlib.ExitStack() as callees:
        routes = [core.register_pair(user) for user in range(1, 5)]
        for user, (_, callee, _) in enumerate(mix, 1):
            callees.enter_context(Sipp(callee, core.net, "b", [user], seconds=3600))
        for quarter in range(1, 5):
            runs = [
                dial(caller, core.net, user, routes[user - 1], 1250 * share, 25 * share)
                for user, (caller, _, share) in enumerate(mix, 1)
            ]
            succeeded = sum(each.finish().succeeded for each in runs)
            time.sleep(12)
            say(
                f"after {25000 * quarter} mixed calls",
                f"{succeeded} of the last 25000 as planned, gauges at "
                f"{gauges(core):.0f}, {memory_kb(core.nodes) / 1024:.0f} MiB",
            )
