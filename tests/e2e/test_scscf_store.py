"""With a store, an S-CSCF that was killed carries on, or another takes its users over."""
import pytest

from support import wait_until
from support.subscribers import contacts

pytest_plugins = ["support.redis_server"]

SECOND = 16
TWO_SCSCFS = ("scscf=[{name: scscf.ims-a.net, address: 127.10.1.13}, "
              f"{{name: scscf-2.ims-a.net, address: 127.10.1.{SECOND}}}]")


@pytest.fixture
def start(net, redis_server, start_lab):
    return lambda *options: start_lab("--only", "a", "--without-as", "--store", redis_server.url, *options,
                                      net=net, capture=False)


def settle(lab):
    """Returns once what the S-CSCF writes behind has reached the store: a REGISTER's write follows it."""
    lab.phone("user_9")


def watch(phone):
    phone.final(phone.request("SUBSCRIBE", phone.impu, {"Event": "reg", "Expires": 600}), 200)
    return phone.expect("NOTIFY")


def test_registrations_subscriptions_and_calls_outlive_the_process(start, redis_server):
    lab = start()
    ann, bob, eve = (lab.phone(f"user_{number}", auth="aka") for number in (1, 2, 3))
    eve.register(0)
    first_notify = watch(bob)
    caller, callee = ann.call(bob)
    ann.call(bob)
    settle(lab)

    lab.signal("scscf")
    lab.restart("scscf", "a", "--store", redis_server.url)
    assert contacts(lab, ann) and not contacts(lab, eve)
    caller.hang_up(callee)
    bob.message(ann)
    ann.ask(ann.build_register(ann.challenge), ann.pcscf, 200)

    lab.imslab("deregister", bob.impu)
    ann.expect("BYE")
    notify = bob.expect("NOTIFY")
    assert notify.cseq > first_notify.cseq and b'version="1"' in notify.body


def test_the_second_scscf_takes_over_and_keeps_its_users(start, redis_server):
    lab = start("--set", TWO_SCSCFS)
    phones = [lab.phone(f"user_{number}") for number in (1, 2, 3, 5)]
    ann, bob, *_ = [phone for phone in phones if contacts(lab, phone)]
    settle(lab)

    def server_of(phone):
        return lab.api("hss", "a", f"/api/users/{phone.impi}")["user"]["scscf"]

    lab.signal("scscf")
    caller, callee = ann.call(bob)
    callee.hang_up(caller)
    assert "scscf-2" in server_of(bob)

    # Bob's Service-Route still leads to the first, which serves him without claiming him back.
    lab.restart("scscf", "a", "--store", redis_server.url, "--set", TWO_SCSCFS,
                "--name", "scscf.ims-a.net")
    bob.message(ann)
    assert "scscf-2" in server_of(bob) and not contacts(lab, bob)
    assert lab.ip(SECOND) in bob.register()["Service-Route"]


def test_while_the_store_is_away_calls_go_on_and_nothing_is_acknowledged(start, redis_server):
    lab = start()
    ann, bob = lab.phone("user_1"), lab.phone("user_2")
    redis_server.kill()
    caller, callee = ann.call(bob)
    caller.hang_up(callee)
    assert ann.register(0, status=None).status >= 500
    assert contacts(lab, ann)

    redis_server.start()
    newcomer = lab.phone("user_3", register=False)
    wait_until(lambda: newcomer.register(status=None).status == 200, "a registration")
