"""The examples in the README and the manual work as printed."""

import re
import shlex
import subprocess
import sys
import tomllib

from loadcomp import Condition
from loadcomp.gauges.gauge_map import GaugeMap
from tests.support import ROOT, loadcomp


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_readmes_commands_succeed():
    lines = [line for block in blocks("README.md", "sh") for line in block.splitlines() if line.startswith("loadcomp")]
    assert lines
    for line in lines:
        assert loadcomp(*shlex.split(line, comments=True)[1:], cwd=ROOT).returncode == 0, line


def test_the_readmes_program_prints_a_pass():
    (program,) = blocks("README.md", "python")
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).startswith("pass ")


def test_the_manuals_gauge_map_is_valid(box):
    assert GaugeMap.checked(tomllib.loads(blocks("docs/gauges.md", "toml")[0])).fitted(box.particulars).gauges


def test_the_manuals_condition_is_valid():
    assert Condition.checked(tomllib.loads(blocks("docs/files.md", "toml")[0])).passenger_count == 750
