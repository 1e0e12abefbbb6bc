"""The commands and settings that a page of the docs gives, so that tests run those very ones."""
import re

from .programs import ROOT


def blocks(page, net):
    """The page's code blocks, moved to that net."""
    text = (ROOT / "docs" / page).read_text().replace("127.10.", f"127.{net}.")
    return re.findall(r"^```\w*\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def block(page, net, containing):
    return next(each for each in blocks(page, net) if containing in each)
