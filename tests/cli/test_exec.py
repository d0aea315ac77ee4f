from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.cli import glowbench
from support.peers import need_program

SMALL = "--size", "160x120", "--mode", "640x480@60"


@pytest.fixture(autouse=True)
def _tools():
    need_program("i2cset")


def test_i2cset_dims_the_picture():
    options = *SMALL, "--source", "pattern:white"
    assert glowbench("exec", *options, "-o", "before.png", "true").status == 0
    dim = "i2cset", "-y", 1, "0x6e", "0x03", "0x20"
    assert glowbench("exec", *options, "-o", "after.png", "--", *dim).status == 0
    before, after = (np.asarray(Image.open(f"{name}.png"))[60, 80] for name in ("before", "after"))
    assert (before > 150).all()
    assert (after < 0.6 * before).all()


def test_output_and_status_pass_through_and_findings_go_to_standard_error(capfd):
    script = "i2cset -y 1 0x6e 0x0c 1; i2cget -y 1 0x6e 3; exit 7"
    outcome = glowbench("exec", *SMALL, "--cold", "sh", "-c", script)
    assert (outcome.status, outcome.out, capfd.readouterr().out) == (7, "", "0x60\n")
    assert "0x01 was written to register 0x0C" in outcome.err


def test_a_script_that_polls_sees_the_pll_lock_and_its_recording_replays(capfd):
    script = """
        i2cset -y 1 0x5d 0x50 0x18; i2cset -y 1 0x5d 0x42 0x88
        for try in $(seq 300); do
            [ $(i2cget -y 1 0x5d 0x40) = 0x01 ] && sleep 0.1 && exec i2cset -y 1 0x5d 3 0x21
        done; exit 1"""
    board = "--board", "tv", "--cold", "--size", "160x120"
    assert glowbench("exec", *board, "--record", "run.txt", "sh", "-c", script).status == 0
    *_, poll, pause, last = Path("run.txt").read_text().splitlines()
    assert (poll, last) == ("w1@0x5d 0x40 r1@0x5d  # read 0x01", "w2@0x5d 0x03 0x21")
    assert float(pause.removeprefix("sleep ")) >= 0.1
    replayed = glowbench("show", *board, "--i2c", "run.txt", "--json").json["registers"]["lm1229"]
    assert [replayed[each] for each in ("0x03", "0x40", "0x42")] == [0x21, 0x01, 0x88]


def test_repeated_polls_are_counted_and_repeated_writes_are_kept():
    script = "for n in 1 2 3; do i2cget -y 1 0x6e 3; done; for n in 1 2; do i2cset -y 1 9 1 2; done"
    glowbench("exec", *SMALL, "--cold", "--record", "run.txt", "sh", "-c", script)
    assert [line for line in Path("run.txt").read_text().splitlines() if "@" in line] == [
        "w1@0x6e 0x03 r1@0x6e  # read 0x60, 3 times",
        *["w2@0x09 0x01 0x02  # no acknowledge"] * 2,
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["no-such-program"], "no-such-program: no such program"),
        (["./job.sh"], "./job.sh: is not executable"),
        (["--record", "job.sh", "sh", "job.sh"], "job.sh: is also an input"),
        (["-o", "a.png", "--record", "a.png", "sh", "job.sh"], "both -o and --record"),
        (["-o", "a.txt", "sh", "job.sh"], "must end in one of"),
        (["-o", "a.png", "env", "-i", "sh", "job.sh"], "cannot be intercepted"),
    ],
)
def test_unusable_input_runs_and_writes_nothing(arguments, message):
    Path("job.sh").write_text("touch ran\n")
    outcome = glowbench("exec", *SMALL, *arguments)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert [path.name for path in Path().iterdir()] == ["job.sh"]
