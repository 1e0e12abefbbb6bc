"""Our core against a tuned Kamailio IMS."""
import time

from cores import cpu_per_operation, kamailio, memory_kb, ours, say

DELAYS = ("-trace_rtt", "-rtt_freq", 100)
USERS, USERS_IN_A_TURN = 520, 100


def say_ratio(name, mine, theirs):
    say(name, f"{mine:.2f}, Kamailio {theirs:.2f}: ratio {mine / theirs:.2f}")


def cpu_per_registration(cores):
    def load(core):
        def users(turn):
            return range(26 + turn * USERS_IN_A_TURN, 26 + (turn + 1) * USERS_IN_A_TURN)

        core.register_new(range(6, 26))
        return core.cscfs, USERS_IN_A_TURN, lambda turn: core.register_new(users(turn))

    return cpu_per_operation(*map(load, cores), turns=USERS // USERS_IN_A_TURN)


def cpu_per_call(cores):
    def load(core):
        route = core.register_pair()
        core.calls(route, 100, 100)
        return core.cscfs, 100, lambda _: core.calls(route, 100, 100, "-d", 100).succeeded

    loads = list(map(load, cores))
    time.sleep(6)
    return cpu_per_operation(*loads, turns=50)


def costs():
    with ours(USERS) as mine, kamailio(USERS) as theirs:
        cores = mine, theirs
        assert mine.can_call()  # as Kamailio has done
        time.sleep(2)
        say_ratio("idle memory of the CSCFs, MiB", *(memory_kb(core.cscfs) / 1024 for core in cores))
        say_ratio("CPU per call, ms", *cpu_per_call(cores))
        say_ratio("CPU per first registration, only ours subscribing, ms", *cpu_per_registration(cores))
    with ours(USERS) as mine, kamailio(USERS, subscribes=True) as theirs:
        say_ratio("CPU per first registration, both subscribing, ms", *cpu_per_registration((mine, theirs)))


def holds(start, rate, duration):
    """The finished run if no call was lost, and the last began on time."""
    with start() as core:
        done = core.calls(core.register_pair(), rate * duration, rate, "-d", 100, *DELAYS, spare_s=2)
        say(f"  {core.name}, {rate}/s for {duration} s", f"{done.succeeded} of {rate * duration} calls")
        return done if done.succeeded == rate * duration else None


def highest_rate(start):
    """Short runs find where to begin, and from there the rate falls by a tenth until it holds for 60 s."""
    good, bad = 200, 3400
    while bad - good > 100:
        middle = (good + bad) // 200 * 100
        good, bad = (middle, bad) if holds(start, middle, 8) else (good, middle)
    while not (done := holds(start, good, 60)):
        good -= max(50, good // 500 * 50)
        assert good > 0, "no rate holds"
    median, slowest = (done.delays[int(len(done.delays) * part)] for part in (0.5, 0.99))
    delays = f"set-up delay: median {median:.0f} ms, 99 % {slowest:.0f} ms"
    say(f"highest rate of {start.__name__}", f"{good}/s; {delays}")
    return good


def rates():
    say("ratio of the highest rates", f"{highest_rate(ours) / highest_rate(kamailio):.2f}")
