from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.cli import glowbench


def show(*arguments):
    options = ("--board", "tv", "--size", "160x120", "-o", "out.png", "--json")
    report = glowbench("show", "pattern:bars", *options, *arguments).json
    with Image.open("out.png") as face:
        return report, [each["rule"] for each in report["findings"]], np.asarray(face).max()


def test_the_preset_gives_a_picture_and_a_good_status():
    report, rules, brightest = show()
    assert (rules, report["registers"]["lm1229"]["0x40"]) == ([], 1)
    assert brightest > 200


def test_a_cold_set_is_black_until_a_script_clears_hoff():
    _, rules, brightest = show("--cold")
    assert "lm1229.hoff" in rules
    assert brightest < 10
    Path("start.txt").write_text("w2@0x5d 0x50 0x38\nw2@0x5d 0x42 0x88\n")
    _, rules, brightest = show("--cold", "--i2c", "start.txt")
    assert rules == []
    assert brightest > 100


def test_faults_can_be_combined_with_each_other_and_with_settings():
    report, rules, _ = show("--fault", "high-eht", "--fault", "no-hsync")
    assert rules == ["lm1229.xray-tripped", "lm1229.line-unlocked"]
    assert report["registers"]["lm1229"]["0x40"] == 0b0110
    _, rules, brightest = show("--fault", "high-eht", "--set", "lm1229.xrayoff=1")
    assert rules == ["lm1229.xray-disabled"]
    assert brightest > 200


@pytest.mark.parametrize(("board", "fault"), [("tv", "smoke"), ("monitor", "high-eht")])
def test_a_fault_that_the_board_lacks_is_refused(board, fault):
    outcome = glowbench("show", "--board", board, "--fault", fault, "-o", "out.png")
    assert outcome.status == 2
    assert "--fault" in outcome.err
    assert "no-clamp" in outcome.err
    assert not Path("out.png").exists()


def test_a_deflection_probe_writes_one_field_of_volts():
    options = ("--board", "tv", "--probe", "vdrive", "-o", "out.csv")
    assert glowbench("scope", "pattern:black", *options).status == 0
    trace = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert trace.dtype.names == ("time_s", "volts")
    assert trace["time_s"][-1] == pytest.approx(1 / 59.94, rel=1e-3)
    assert (np.diff(trace["volts"]) > 0).all()
