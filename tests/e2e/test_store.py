"""State in Redis: restarts, failover and outages."""
import functools
import json
import pathlib
import signal
import time

import pytest

from support import BIN, ROOT, run, wait_until
from support.diameter import MAR
from support.hss_bench import AKA, REGISTRATION, impi, impu, sim_of

pytest_plugins = ["support.hss_bench", "support.redis_server"]

CSCFS_AND_HSS = ["hss", "icscf", "scscf", "pcscf"]
PAIRS = ["--set", "a:scscf=[{name: s1.ims-a.net, address: 127.10.1.13},"
                  " {name: s2.ims-a.net, address: 127.10.1.16}]",
         "--set", "a:hss=[{name: h1.ims-a.net, address: 127.10.1.15, users: users-a.csv},"
                  " {name: h2.ims-a.net, address: 127.10.1.17, users: users-a.csv}]"]


@pytest.fixture
def start_stored_lab(start_lab, net, redis_server):
    return functools.partial(start_lab, "--store", redis_server.url, "--without-as", net=net, capture=False)


def wait_for_dialogs(redis, count):
    """They are written just behind the messages that make them."""
    wait_until(lambda: len(redis.keys("*dialog*")) >= count, "the dialogs' records")


def wait_for_cx(lab, side):
    for role in ("icscf", "scscf"):
        wait_until(lambda: all(link["open"] for link in lab.api(role, side, "/api/status")["cx"]), "Cx")


@pytest.mark.parametrize("roles", [CSCFS_AND_HSS, *(pytest.param([role], marks=pytest.mark.slow)
                                                    for role in CSCFS_AND_HSS)], ids="+".join)
def test_phones_and_calls_survive_kill_9(start_stored_lab, redis_server, roles):
    lab = start_stored_lab()
    ann, bob = lab.phone("user_1", "a", auth="aka"), lab.phone("user_2", "b")
    first, second = ann.call(bob), bob.call(ann)
    ann.message(bob)
    for side in "ab":
        for role in roles:
            lab.signal(role, side)
        for role in roles:
            lab.restart(role, side, "--store", redis_server.url)
        wait_for_cx(lab, side)

    first[0].hang_up(first[1])
    second[1].hang_up(second[0])
    bob.message(ann)
    ann.message(bob, uri="tel:+44744459384")
    ann.register()
    lab.imslab("deregister", bob.impu)
    ann.final(ann.request("MESSAGE", bob.impu), 480)
    assert "s3cret" not in lab.log()


@pytest.mark.slow
@pytest.mark.parametrize("border", ["ibcf", "hiding"])
def test_a_call_through_the_borders_survives_kill_9(start_stored_lab, redis_server, border):
    settings = ["--set", f"border={border}", "--store", redis_server.url]
    lab = start_stored_lab(*settings[:2])
    ann, bob = lab.phone("user_1", "a"), lab.phone("user_2", "b")
    caller, callee = ann.call(bob)
    ann.message(bob)
    for side in "ab":
        lab.signal("ibcf", side)
        lab.restart("ibcf", side, *settings)
    callee.hang_up(caller)


def test_the_other_scscf_and_front_end_take_over(start_stored_lab):
    lab = start_stored_lab(*PAIRS)
    phones = [lab.phone(f"user_{number}", "a", auth="aka") for number in (1, 2, 3, 5, 6, 7, 8, 9)]
    served = {user["impi"]: user["scscf"] for user in lab.api("hss", "a", "/api/users")["users"]}
    ann, cat, *_ = [phone for phone in phones if served[phone.impi].startswith("sip:s1.")]
    bob = lab.phone("user_2", "b")
    lab.signal("scscf", "a")
    lab.signal("hss", "a")

    bob.message(ann)  # TS 23.380 4.5: terminating
    cat.message(bob)  # 4.6: originating
    caller, callee = ann.call(bob)
    callee.hang_up(caller)
    ann.register()
    after = lab.imslab_json("user", "show", ann.impu)["user"]
    assert after["state"] == "registered" and after["scscf"].startswith("sip:s2.")


def test_calls_go_on_while_redis_is_away(start_stored_lab, redis_server):
    lab = start_stored_lab()
    ann, bob = lab.phone("user_1", "a"), lab.phone("user_2", "b")
    late = lab.phone("user_3", "a", register=False)
    before = len(redis_server.keys("*dialog*"))
    redis_server.kill()

    caller, callee = ann.call(bob)
    assert late.register(status=None).status >= 480
    assert "could not be stored" in lab.imslab("user", "bar", ann.impu, status=1).stderr

    redis_server.start()
    wait_until(lambda: late.register(status=None).status == 200, "a registration")
    wait_for_dialogs(redis_server, before + 4)
    late.message(ann)
    caller.hang_up(callee)


@pytest.fixture
def front_ends(start_hss, redis_server):
    return [start_hss("--store", redis_server.url, host=host) for host in (15, 17)]


def test_two_front_ends_never_use_a_sequence_number_twice(front_ends, start_hss, redis_server):
    links = [hss.cscf() for hss in front_ends]
    for link in links * 20:
        link.request(MAR, **link.mar_values("user_1", AKA))
    used = [sim_of(link.expect(MAR)).sqn for link in links * 20]
    assert sorted(used) == list(range(32, 32 * 41, 32))

    front_ends[0].node.kill()
    assert sim_of(start_hss("--store", redis_server.url).cscf().mar("user_1", AKA)).sqn == 32 * 41


def test_no_sequence_number_returns_when_redis_loses_its_data(front_ends, redis_server):
    link = front_ends[0].cscf()
    first = sim_of(link.mar("user_1", AKA)).sqn
    redis_server.call("FLUSHDB")
    assert sim_of(link.mar("user_1", AKA)).sqn > first


def test_front_ends_share_changes_to_users(front_ends):
    one, two = front_ends
    link = two.cscf()
    assert one.add("new", impus=[impu("new"), "tel:+1"])["stored"]
    assert link.uar("new").result == "x2001"
    one.add("new")
    one.add("heir", impus="tel:+1")
    assert link.uar("heir", public="tel:+1").result == "x2001"
    one.add("unseen")
    one.api("DELETE", f"users/{impi('user_2')}")
    listed = [user["impi"] for user in two.api("GET", "users")["users"]]
    assert impi("unseen") in listed and impi("user_2") not in listed
    two.add("user_2")
    assert one.cscf().uar("user_2").result == "x2001"


@pytest.mark.slow
def test_a_frozen_redis_gives_a_timely_error(front_ends, redis_server):
    link = front_ends[0].cscf()
    link.sar("user_1", REGISTRATION)
    redis_server.process.send_signal(signal.SIGSTOP)
    assert link.mar("user_1", AKA).result == 3004
    assert link.lir("user_1").result == 2001
    redis_server.process.send_signal(signal.SIGCONT)
    wait_until(lambda: link.mar("user_1", AKA).result == 2001, "Redis")


def moved_in_time(value, then):
    """Every time in a record, in seconds or milliseconds, as if it had been written now."""
    if isinstance(value, dict):
        return {key: moved_in_time(item, then) for key, item in value.items()}
    if isinstance(value, list):
        return [moved_in_time(item, then) for item in value]
    for unit in (1, 1000):
        if isinstance(value, int) and abs(value / unit - then) < 1e6:
            return value + int(time.time() - then) * unit
    return value


def test_the_first_stored_format_is_still_read(start_stored_lab, redis_server, net):
    """What release 0.1.0 stored for an edited user and two phones in a call. Never rewrite the sample."""
    text = (pathlib.Path(__file__).parent / "data/stored-format-1.json").read_text()
    sample = json.loads(text.replace("127.10.", f"127.{net}."))
    redis_server.call("MSET", *(word for key, value in sample["records"].items()
                                for word in (key, json.dumps(moved_in_time(value, sample["saved_at"])))))
    lab = start_stored_lab()
    user = lab.api("hss", "a", f"/api/users/{impi('user_1')}")["user"]
    assert (user["display_name"], user["state"], user["sqn"]) == ("Ann", "registered", 32)

    ann = lab.phone("user_1", "a", port=5070, register=False)
    bob = lab.phone("user_2", "b", port=5070, register=False)
    bye = ann.request("BYE", sample["bye"]["uri"], sample["bye"]["headers"])
    bob.reply(bob.expect("BYE"), 200)
    ann.final(bye, 200)
    bob.message(ann)


def test_a_record_of_a_later_format_is_left_alone(start_hss, redis_server):
    key, value = f"imslab:ims-a.net:hss.user:{impi('user_1')}", '{"format":2,"record":{}}'
    redis_server.call("SET", key, value)
    hss = start_hss("--store", redis_server.url)
    assert hss.cscf().mar("user_1", AKA).result == 3004
    assert redis_server.call("GET", key) == value and "of a later format" in hss.node.log()


@pytest.mark.parametrize("url, cause", [
    ("redis://:hunter2@{ip}/3", "WRONGPASS"), ("redis://{ip}", "NOAUTH"), ("redis://:hunter2@{ip}:1",
                                                                           "refused"),
    ("redis://:hunter2@{ip}/x", "not a number"), ("http://:hunter2@{ip}", "must be redis://")])
def test_a_bad_url_names_its_cause_but_not_the_password(redis_server, net, url, cause):
    done = run(BIN / "ims-hss", "-c", ROOT / "conf/ims-a.yaml", "--net", net, "--store",
               url.format(ip=redis_server.ip), status=2)
    assert cause in done.stderr and "hunter2" not in done.stderr
