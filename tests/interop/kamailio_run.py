"""Runs `imslab run` with Kamailio IMS as the other network. It belongs in a network namespace of its own.

Usage: kamailio_run.py LAB.SH IMSLAB ARGUMENT...    KAM_ONLY names Kamailio's network."""
import subprocess
import sys


def main(script, *command):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    subprocess.run([script, "up"], check=True, stdout=sys.stderr)
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, timeout=200).returncode
    finally:
        subprocess.run([script, "down"], check=True, stdout=sys.stderr)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
