"""With a store, a P-CSCF that was killed still knows its phones and their calls."""
import contextlib
import socket
import subprocess

import pytest

from support import need, uri_of, wait_until

pytest_plugins = ["support.gm_bench"]

FAR = "sip:far@ims-a.net"


@pytest.fixture
def redis(bench, tmp_path):
    def listens():
        with socket.socket() as probe:
            return probe.connect_ex((bench.ip(60), 6379)) == 0

    command = [need("redis-server"), "--bind", bench.ip(60), "--protected-mode", "no", "--save", "", "--dir",
               tmp_path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server, contextlib.ExitStack() as stack:
        stack.callback(server.kill)
        wait_until(listens, "Redis")
        server.options = ["--store", f"redis://{bench.ip(60)}:6379/0"]
        yield server


def test_phones_and_calls_outlive_the_process(bench, redis):
    home = bench.start("security.protection=ports-only", options=redis.options)
    plain, secure, gone = bench.phone(), bench.secure_phone(user="bob"), bench.phone(user="carol")
    home.register(plain, identities=f"<{plain.public}>, <tel:+1>")
    plain.request("INVITE", FAR)
    home.ring()
    accepted = plain.expect(200)
    home.authenticate(secure)
    home.register(gone)
    home.register(gone, {"Expires": 0})

    bench.crash_and_restart()
    gone.request("MESSAGE", FAR)
    gone.expect(403)
    plain.within(accepted, "BYE", 2)
    home.answer(home.expect("BYE"), 200)
    plain.expect(200)
    plain.request("MESSAGE", FAR, {"P-Preferred-Identity": "<tel:+1>"})
    assert uri_of(home.expect("MESSAGE")["P-Asserted-Identity"]) == "tel:+1"
    home.deliver(home.last_register)
    assert secure.expect("MESSAGE").source[1] == 5062


def test_a_registration_that_cannot_be_stored_is_not_acknowledged(bench, redis):
    home, alice, bob = bench.start(options=redis.options), bench.phone(), bench.phone(user="bob")
    home.register(alice)
    redis.kill()
    redis.wait()
    bob.send_register()
    home.accept(home.expect("REGISTER"))
    assert bob.expect(500)["Retry-After"]
    alice.request("MESSAGE", FAR)
    home.expect("MESSAGE")


def test_another_scscf_stands_in_for_a_dead_one(bench, redis):
    scscfs = ", ".join(f"{{name: s{host}.ims-a.net, address: {bench.ip(host)}}}" for host in (16, 17))
    home, phone = bench.start(network=[f"scscf=[{scscfs}]"], options=redis.options), bench.phone()
    other = bench.home(bench.ip(16))
    home.route = f"<sip:orig-1@{bench.ip(17)}:5060;lr>"
    home.register(phone)
    phone.request("INVITE", FAR)
    assert other.ring()["Route"] == f"<sip:orig-1@{bench.ip(16)}:5060;lr>"
    phone.expect(200)
