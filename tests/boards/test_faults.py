"""Faults, protection, and the reasons for a black screen, on both boards."""

import numpy as np
import pytest
from support.face import flat, linear, middle, rules, settled
from support.tv import ADDRESS, status, with_fields

from glowbench import Monitor, Television
from glowbench.core.errors import InputError

BLACK = 12
HLOCK, FBP, XRAY, VPROT = 1, 2, 4, 8


def tv(mode="480p", **options):
    return Television(mode, (96, 72), **options)


def monitor(**options):
    return Monitor("640x480@60", (96, 72), **options)


def broken(board, fault):
    board.inject(fault)
    return board


def cycled(board):
    board.power_cycle()
    return board


def is_lit(board):
    return settled(board, "bars").max() > 100


NO_BIAS = {"DAC1": 0, "DAC2": 0, "DAC3": 0, "CONTRAST": 0}
# fmt: off
BLACK_SCREENS = {
    "cold":          (lambda: tv(cold=True), "lm1229.hoff", "Clear HOFF"),
    "power cycle":   (lambda: cycled(tv()), "lm1229.hoff", "Clear HOFF"),
    "reset":         (lambda: with_fields(tv(), SRST=1), "lm1229.hoff", "Clear HOFF"),
    "x-ray":         (lambda: broken(tv(), "high-eht"), "lm1229.xray-tripped", "clear HOFF"),
    "vertical":      (lambda: broken(tv(), "lost-vertical"), "lm1229.vertical-protect", "Check"),
    "dip":           (lambda: broken(tv(), "supply-dip"), "lm1229.spot-killer", "cycle the power"),
    "blank":         (lambda: with_fields(tv(), BLANK=1), "lm1229.blanked", "Clear BLANK"),
    "power save":    (lambda: with_fields(tv(), PSAVE=1), "lm1229.power-save", "Clear PSAVE"),
    "oor":           (lambda: with_fields(tv(), OOR=1, BRIGHTNESS=0x90),
                      "lm1229.osd-only", "Clear OOR"),
    "no bias":       (lambda: with_fields(tv(), **NO_BIAS), "tube.below-cutoff", "Raise DAC1"),
    "low g2":        (lambda: tv(components={"gun.cutoff": 40}), "tube.below-cutoff", "G2"),
    "no supply":     (lambda: tv(components={"lm1229.vcc": 0}), "lm1229.supply", "Supply 4.75"),
    "long vblank":   (lambda: with_fields(tv("1.25 64 66 70 80 100 101 103 126"), VBLANK=127),
                      "board.always-blanked", "shorten"),
    "monitor blank": (lambda: with_fields(monitor(), BV=1), "lm1262.blanked", "Clear BV"),
    "monitor save":  (lambda: with_fields(monitor(), PS=1), "lm1262.power-save", "Clear PS"),
    "monitor oor":   (lambda: with_fields(monitor(), OOR=1), "lm1262.osd-only", "Clear OOR"),
    "monitor bias":  (lambda: with_fields(monitor(), **NO_BIAS), "tube.below-cutoff", "Raise DAC1"),
    "monitor vcc":   (lambda: monitor(components={"lm1262.vcc": 0}),
                      "lm1262.spot-killer", "Restore"),
    "monitor limit": (lambda: monitor(components={"blanking.limit": "10M"}),
                      "board.always-blanked", "flyback pin"),
    "weak video":    (lambda: monitor(components={"ths8135.rfs": "100k"}),
                      "ths8135.amplitude", "R_FS"),
}
# fmt: on


@pytest.mark.parametrize(("build", "rule", "remedy"), BLACK_SCREENS.values(), ids=BLACK_SCREENS)
def test_a_black_screen_is_explained_even_before_a_frame(build, rule, remedy):
    board = build()
    assert remedy in {each.rule: each.message for each in board.findings}[rule]
    assert settled(board, "bars").max() < BLACK


@pytest.mark.parametrize(
    ("build", "fault", "expected", "bits"),
    [
        (tv, "lost-vertical", {"lm1229.vertical-protect"}, HLOCK | VPROT),
        (tv, "lost-flyback", {"lm1229.no-flyback"}, HLOCK | FBP),
        (tv, "high-eht", {"lm1229.xray-tripped"}, HLOCK | FBP | XRAY),
        (tv, "supply-dip", {"lm1229.spot-killer"}, HLOCK),
        (tv, "no-sync", {"lm1229.line-unlocked", "lm1229.field-unlocked"}, 0),
        (tv, "no-hsync", {"lm1229.line-unlocked"}, 0),
        (tv, "no-vsync", {"lm1229.field-unlocked"}, HLOCK),
        (tv, "no-clamp", {"lm1229.no-clamp"}, HLOCK),
        (monitor, "lost-flyback", {"monitor.no-flyback"}, None),
        (monitor, "no-vsync", {"monitor.no-vsync"}, None),
        (monitor, "no-clamp", {"lm1262.no-clamp"}, None),
    ],
)
def test_a_fault_shows_at_once_and_is_not_counted_again_each_frame(build, fault, expected, bits):
    board = broken(build(), fault)
    assert rules(board) == expected
    assert bits is None or status(board) == bits
    settled(board, picture := flat(board, 128))
    counts = [each.count for each in board.findings]
    for _ in range(3):
        board.scan(picture)
    assert [each.count for each in board.findings] == counts


@pytest.mark.parametrize(
    ("build", "fault"),
    [
        *((tv, each) for each in ("lost-vertical", "lost-flyback", "no-sync", "no-clamp")),
        *((monitor, each) for each in Monitor.known_faults),
    ],
)
def test_repair_brings_the_same_picture_back(build, fault):
    board = build()
    before = settled(board, "bars").astype(int)
    settled(broken(board, fault), "bars")
    board.repair(fault)
    board.log.clear()
    assert abs(settled(board, "bars") - before).max() <= 2
    assert board.findings == []


def test_a_cleared_log_fills_again_with_what_is_still_wrong():
    board = with_fields(tv(), BLANK=1)
    assert rules(board) == {"lm1229.blanked"}
    board.log.clear()
    assert rules(board) == {"lm1229.blanked"}


@pytest.mark.parametrize("build", [lambda: tv("800x600@72"), monitor], ids=["tv", "monitor"])
def test_an_unlocked_field_rolls(build):
    board = broken(build(), "no-vsync")
    picture = flat(board, 0)
    picture[235:245] = 255
    board.settle(picture)
    rows = [linear(board.show(picture)).mean(axis=(1, 2)).argmax() for _ in range(5)]
    assert len(set(rows)) == 5
    assert np.ptp(rows) > 5


def test_toggling_hoff_resets_the_xray_latch_only_once_the_eht_is_cured():
    board = broken(tv(), "high-eht")
    board.driver.reset_xray()
    assert not is_lit(board)
    board.repair("high-eht")
    assert not is_lit(board)
    board.driver.reset_xray()
    assert is_lit(board)
    assert status(board) == HLOCK


@pytest.mark.parametrize("fault", ["high-eht", "supply-dip"])
def test_a_latch_outlasts_its_cause_until_the_power_is_cycled(fault):
    board = broken(tv(), fault)
    board.repair(fault)
    assert not is_lit(board)
    cycled(board).load_preset()
    assert is_lit(board)
    assert status(board) == HLOCK


def test_a_supply_dip_resets_the_xray_latch():
    board = broken(tv(), "high-eht")
    board.repair("high-eht")
    assert status(board) & XRAY
    assert not status(broken(board, "supply-dip")) & XRAY


def test_without_xray_protection_high_eht_shrinks_the_picture():
    board = with_fields(tv(), XRAYOFF=1)
    before, after = settled(board, "window"), settled(broken(board, "high-eht"), "window")
    assert 0.7 < (after > 150).sum() / (before > 150).sum() < 0.95
    assert rules(board) == {"lm1229.xray-disabled"}


def test_without_vertical_protection_a_lost_field_burns_a_line():
    board = broken(with_fields(tv(), VPD=1), "lost-vertical")
    assert list(np.flatnonzero(settled(board, "crosshatch")[:, 48, 1] > 200)) == [35, 36]
    assert rules(board) == {"lm1229.no-vertical-flyback"}


def test_an_undocumented_address_is_a_finding():
    board = tv()
    board.bus.write_byte_data(ADDRESS, 0x20, 0)
    assert rules(board) == {"lm1229.undocumented-address"}


def test_a_power_cycle_leaves_the_monitor_as_it_is_from_cold():
    board, cold = cycled(monitor()), monitor(cold=True)
    assert board.registers() == cold.registers() != monitor().registers()
    assert middle(settled(board, "white")) == pytest.approx(middle(settled(cold, "white")))


def test_fault_names_are_forgiving_but_must_exist_on_the_board():
    assert broken(tv(), " Lost_Vertical").faults == {"lost-vertical"}
    with pytest.raises(InputError, match="fault 'high-eht'"):
        monitor().inject("high-eht")
