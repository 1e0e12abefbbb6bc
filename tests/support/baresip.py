"""baresip, set up as docs/phones.md says, with a tone for a microphone and a file for a speaker."""
import cmath
import json
import math
import re
import socket
import struct
import subprocess
import wave

from .manual import block
from .programs import PATIENCE, need, wait_until

RATE = 8000


class Baresip:
    """Registered, as a context. It answers by itself. Its contact is its namesake in the other network."""

    def __init__(self, folder, net, side, tone, user="user_1", account="", config=""):
        self.folder, self.tone, self.impu = folder, tone, f"sip:{user}_pub@ims-{side}.net"
        self.ip = f"127.{net}.{'ab'.index(side) + 1}.201"
        self._events, self._pending = [], b""
        folder.mkdir()

        def documented(text):
            return (
                block("phones.md", net, text)
                .replace("ims-a", f"ims-{side}")
                .replace("user_1", user)
                .replace(f"127.{net}.1.", self.ip[:-3])
                .strip()
            )

        (folder / "accounts").write_text(f"{documented('auth_user')};answermode=auto{account}\n")
        opposite = f"sip:{user}_pub@ims-{'ba'['ab'.index(side)]}.net"
        (folder / "contacts").write_text(f"<{opposite}>\n")
        (folder / "current_contact").write_text(opposite)
        (folder / "config").write_text(
            f"{documented('sip_listen')}\njitter_buffer_delay 0-0\n"
            "module stdio.so\nmodule aufile.so\nmodule sndfile.so\n"
            f"audio_source aufile,{folder}/tone.wav\naudio_player none,none\n"
            f"snd_path {folder}\ndns_server {self.ip[:-3]}53:5300\nmodule_app contact.so\n"
            f"module_app ctrl_tcp.so\nctrl_tcp_listen {self.ip}:4444\n{config}\n"
        )
        with wave.open(str(folder / "tone.wav"), "wb") as file:
            file.setparams((1, 2, RATE, 0, "NONE", ""))
            second = (round(8000 * math.sin(2 * math.pi * tone * n / RATE)) for n in range(RATE))
            file.writeframes(struct.pack(f"<{RATE}h", *second) * 120)

    def __enter__(self):
        with open(self.folder / "log", "wb") as log:
            self.process = subprocess.Popen(
                [need("stdbuf"), "-o0", need("baresip"), "-4", "-s", "-t", "120", "-f", self.folder],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )
        try:
            self.wait_for_output("200 OK")
            self._control = socket.create_connection((self.ip, 4444), PATIENCE)
        except BaseException:
            self._stop()
            raise
        return self

    def _stop(self):
        self.process.kill()
        self.process.communicate()
        print(re.sub(r"\[\d:[^]]*] audio=.*\s*", "", self.output()))

    def __exit__(self, *_):
        self._control.close()
        self._stop()

    def output(self):
        return (self.folder / "log").read_text(errors="replace")

    def wait_for_output(self, text):
        wait_until(lambda: text in self.output(), f"baresip to print {text!r}")

    def _take(self, wanted):
        while not (found := next(filter(wanted, self._events), None)):
            size, colon, rest = self._pending.partition(b":")
            if colon and len(rest) > int(size):
                self._events.append(json.loads(rest[: int(size)]))
                self._pending = rest[int(size) + 1:]
            else:
                self._pending += self._control.recv(65536) or b"baresip has gone:"
        self._events.remove(found)
        return found

    def command(self, name, params=""):
        text = json.dumps({"command": name, "params": params}).encode()
        self._control.sendall(b"%d:%s," % (len(text), text))
        answer = self._take(lambda event: event.get("response"))
        assert answer["ok"], answer
        return answer["data"]

    def expect(self, kind):
        return self._take(lambda event: event.get("type") == kind)

    def _heard(self):
        files = sorted(self.folder.glob("*-dec.wav"), key=lambda path: path.stat().st_mtime_ns)
        return files[-1].read_bytes()[44:] if files else b""

    def assert_hears(self, other):
        """From now on, a tenth of a second comes in which the other's tone is the main thing."""
        count, before = RATE // 10, len(self._heard())

        def loud():
            sound = self._heard()
            if len(sound) < before + 2 * count:
                return False
            samples = struct.unpack(f"<{count}h", sound[:len(sound) // 2 * 2][-2 * count:])
            part = sum(
                value * cmath.exp(2j * math.pi * other.tone * n / RATE) for n, value in enumerate(samples)
            )
            return 2 * abs(part) / count > 4000

        wait_until(loud, f"{self.impu} to hear {other.tone} Hz")
