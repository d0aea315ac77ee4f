import pytest
from support.preamp_bench import FULL_GAIN, PreampBench, pulse, sandcastle

from glowbench.chips.lm1262.rules import RULES
from glowbench.chips.preamp.base import TimingPins
from glowbench.core.waveforms import Pulses, Steps

GOOD_PINS = {
    "clamp_v": pulse(1, 1.5),
    "h_flyback": pulse(0, 2, level=1.5e-3, rest=-100e-6),
    "picture": Pulses.of(3e-6, 9e-6),
}
NEGATIVE_CLAMP = pulse(1, 1.5, level=0.0, rest=5.0)


def findings(registers=None, pins=None, swing_v=0.7, abl_feed_a=0.5e-3, **parts):
    bench = PreampBench(registers, **parts)
    bench.chip.check(TimingPins(**GOOD_PINS | (pins or {})), swing_v, abl_feed_a)
    return {rule.removeprefix("lm1262.") for rule in bench.rules()}


ALLOWED = {
    "defaults": {},
    "lowest supply": {"vcc_v": 4.75},
    "highest supply": {"vcc_v": 5.25},
    "1 V of video": {"swing_v": 1.0},
    "1 mA into ABL": {"abl_feed_a": 1e-3},
    "200 ns of clamp, 200 ns before video": {"pins": {"clamp_v": pulse(2.6, 2.8)}},
    "negative clamp": {"registers": {0x0B: 0x0C}, "pins": {"clamp_v": NEGATIVE_CLAMP}},
    "sandcastle": {"registers": {0x0B: 0x06}, "pins": {"clamp_v": sandcastle(1.2)}},
    "pin 13": {"registers": {0x0B: 0x02}, "pins": {"vertical_v": pulse(10, 15)}},
    "brightness mixer": {"registers": {0x09: 0x18}},
}

BREACHES = [
    ({"supply"}, {"vcc_v": 4.7}),
    ({"supply"}, {"vcc_v": 5.3}),
    ({"supply", "spot-killer"}, {"vcc_v": 3.4}),
    ({"input-swing"}, {"swing_v": 1.4}),
    ({"abl-current"}, {"abl_feed_a": 1.1e-3}),
    ({"pin-voltage"}, {"pins": {"clamp_v": pulse(1, 1.5, level=5.6)}}),
    ({"pin-voltage"}, {"pins": {"clamp_v": pulse(1, 1.5, rest=-0.6)}}),
    ({"logic-level"}, {"pins": {"clamp_v": pulse(1, 1.5, level=3.6)}}),
    ({"logic-level", "no-clamp"}, {"pins": {"clamp_v": pulse(1, 1.5, level=3.3)}}),
    ({"no-clamp"}, {"pins": {"clamp_v": Steps.steady(0.0)}}),
    ({"clamp-width"}, {"pins": {"clamp_v": pulse(1, 1.19)}}),
    ({"clamp-late"}, {"pins": {"clamp_v": pulse(2, 2.81)}}),
    ({"clamp-on-video"}, {"pins": {"clamp_v": pulse(2.5, 3.1)}}),
    ({"clamp-on-video"}, {"pins": {"clamp_v": NEGATIVE_CLAMP}}),
    ({"blanked"}, {"registers": {0x09: 0x01}}),
    ({"blanked", "power-save"}, {"registers": {0x09: 0x03}}),
    ({"power-save", "power-save-unblanked"}, {"registers": {0x09: 0x02}}),
    ({"osd-only"}, {"registers": {0x0B: 0x05}}),
    ({"brightness-mixer-range"}, {"registers": {0x09: 0x10}}),
    ({"vbl-without-vertical"}, {"registers": {0x0B: 0x06}}),
    ({"vbl-without-vertical"}, {"registers": {0x0B: 0x02}, "pins": {"clamp_v": sandcastle()}}),
    (
        {"sandcastle-negative-clamp"},
        {"registers": {0x0B: 0x0E}, "pins": {"clamp_v": NEGATIVE_CLAMP}},
    ),
    ({"sandcastle-clamp-width"}, {"registers": {0x0B: 0x06}, "pins": {"clamp_v": sandcastle(1.3)}}),
    ({"pin13-resistor"}, {"pin13_ohm": 0, "pins": {"vertical_v": pulse(10, 15)}}),
    ({"flyback-current"}, {"pins": {"h_flyback": pulse(0, 2, level=2.1e-3, rest=-100e-6)}}),
    ({"flyback-current"}, {"pins": {"h_flyback": pulse(0, 2, level=1e-3, rest=-25e-6)}}),
    ({"reference"}, {"rext_ohm": 10.2e3}),
    ({"reference"}, {"vref_load_a": 110e-6}),
    ({"output-current"}, {"registers": FULL_GAIN, "load_ohm": 75}),
    ({"undocumented-address"}, {"registers": {0x0D: 0x00}}),
    ({"unused-bits"}, {"registers": {0x08: 0x35}}),
    ({"forbidden-write"}, {"registers": {0x09: 0x20}}),
]


@pytest.mark.parametrize("circuit", ALLOWED.values(), ids=ALLOWED)
def test_what_the_sheet_allows_is_no_finding(circuit):
    assert findings(**circuit) == set()


@pytest.mark.parametrize(
    ("expected", "circuit"), BREACHES, ids=["+".join(sorted(rules)) for rules, _ in BREACHES]
)
def test_a_breach_gives_its_findings_and_no_others(expected, circuit):
    assert findings(**circuit) == expected


def test_every_rule_has_a_breach_above():
    breached = {f"lm1262.{rule}" for rules, _ in BREACHES for rule in rules}
    assert breached == {rule.id for rule in RULES.all}


def test_osd_select_between_its_levels_is_a_finding():
    bench = PreampBench()
    bench.line(0.0, osd_v=(3.3, 3.3, 3.3, 3.3))
    (finding,) = bench.chip.findings
    assert finding.rule == "lm1262.logic-level"
    assert "OSD select" in finding.message and "3.5 V" in finding.message
