"""Two real softphones."""
import contextlib
import re

from support import wait_until
from support.baresip import Baresip


@contextlib.contextmanager
def phones(lab, folder, user):
    with Baresip(folder / "a", lab.net, "a", 440, user) as alice, Baresip(
        folder / "b", lab.net, "b", 1000, user
    ) as bob:
        yield alice, bob


def connect(caller, callee):
    caller.command("dial", callee.impu)
    for phone in (caller, callee):
        phone.expect("CALL_ESTABLISHED")
    caller.assert_hears(callee)
    callee.assert_hears(caller)


def count_acks(phone):
    """A re-INVITE goes by TCP, and so could overtake the ACK of the one before."""
    return phone.output().count("\nACK sip:")


def hang_up(one, other):
    one.command("hangup")
    for phone in (one, other):
        phone.expect("CALL_CLOSED")


def test_they_register_call_and_exchange_a_message(lab, tmp_path):
    with phones(lab, tmp_path, "user_1") as (alice, bob):
        connect(alice, bob)
        hang_up(bob, alice)
        for sender, receiver in [(alice, bob), (bob, alice)]:
            sender.command("message", f"hello from {sender.tone}")
            receiver.wait_for_output(f"hello from {sender.tone}")


def test_either_holds_and_hangs_up_through_hiding_borders_and_servers(start_lab, tmp_path):
    lab = start_lab("--border", "hiding")

    with phones(lab, tmp_path, "userSS_1") as (alice, bob):
        for holder, other in [(alice, bob), (bob, alice)]:
            connect(alice, bob)
            acks = count_acks(other)
            for action in ("hold", "resume"):
                holder.command(action)
                holder.expect("CALL_REMOTE_SDP")
                wait_until(lambda: count_acks(other) > acks)
                acks += 1
            hang_up(holder, other)

    # baresip 1.0 records nothing after a re-INVITE, even with no core between, so the SDP is the evidence.
    for side in "ab":
        answers = lab.tshark(
            f"sdp && sip.Status-Code == 200 && ip.dst == {lab.ip(201, side)}", "sdp.media_attr"
        )
        directions = [re.search("recvonly|sendrecv", row[0])[0] for row in answers]
        assert directions[directions.index("recvonly") + 1] == "sendrecv"
        holds = f'sip.Method == "INVITE" && sdp.media_attr == "sendonly" && ip.src == {lab.ip("ibcf", side)}'
        assert lab.tshark(f'{holds} && sip.Via contains "tokenized-by=ims-{side}.net"')
        assert lab.tshark(f'sip.Method == "INVITE" && ip.src == {lab.ip("as", side)}')
        wait_until(
            lambda: not [d for d in lab.api("scscf", side, "/api/dialogs")["dialogs"] if d["kind"] == "call"]
        )
