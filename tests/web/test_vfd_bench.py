"""The VFD page's bench, with no browser and with a clock that the test turns."""

import io
import json

import numpy as np
import pytest
from PIL import Image
from support.vfd import BLOCK, DEAF, A, cells, dot_levels, read_dots

from glowbench import InputError, Vfd
from glowbench.boards.vfd.firmware import program_source
from glowbench.web.bench import Command
from glowbench.web.vfd.bench import VfdBench

TERMINAL = program_source("terminal")
ZEROS = DEAF.replace("STII    2", "STII    3")
"""It clears the display to zeros, and so needs no host to show something."""
# It shows the same as ever, but counts the timer's overflows.
COUNTER = TERMINAL.replace(
    "FRAME_DONE = FRAME",
    """FRAME_DONE: SKT
        JMP FRAME
        LBI 3,1
        LD
        AISC 1
        NOP
        X
        JMP FRAME""",
)


class Page:
    def __init__(self):
        self.now_s, self.state = 0.0, {}
        self.bench = VfdBench(lambda: self.now_s)
        self.do("view", width_px=1200)

    def do(self, action, **values):
        result = getattr(self.bench, f"do_{action}")(Command(values))
        self.wait(0.02)
        return result

    def wait(self, duration_s):
        self.now_s += duration_s
        update = self.bench.update()
        self.state |= json.loads(json.dumps(update.state, allow_nan=False))
        if update.pictures:
            self.picture = np.asarray(Image.open(io.BytesIO(update.pictures["tube"])))
        return update

    @property
    def dots(self):
        return read_dots(self.picture)

    @property
    def rules(self):
        return {finding["rule"] for finding in self.state["findings"]}


@pytest.fixture
def page():
    return Page()


def line_of(text, source=TERMINAL):
    return source[: source.index(text)].count("\n") + 1


def test_text_is_extended_shortened_and_wrapped(page):
    for text, shown in [
        ("Hello, world!", "Hello, world!"),
        ("Help", "Help"),
        (r"ab\<\<X", "Xb"),
        ("-" * 20 + "AB", "AB" + "-" * 18),
        ("", ""),
    ]:
        page.do("type", text=text)
        assert page.dots == cells(shown)


@pytest.mark.parametrize(
    ("components", "rules", "is_moving"),
    [
        ({"cop.cycle_s": 16e-6}, {"vfd.flicker"}, True),
        ({"cop.cycle_s": 8.2e-6, "filament.frequency_hz": 60}, {"vfd.rolling"}, True),
        ({"filament.frequency_hz": 60}, set(), False),
        ({"drivers.supply_v": 40}, {"mm583xx.supply"}, False),
        (
            {"cop.cycle_s": 3e-6, "wiring.blanking": False},
            {"cop400.cycle-time", "vfd.ghosting"},
            False,
        ),
    ],
)
def test_findings_and_motion_come_and_go_with_their_cause(page, components, rules, is_moving):
    page.do("tune", components=components)
    assert (page.rules, page.bench.is_moving) == (rules, is_moving)
    page.do("tune", components=page.state["nominal"])
    assert (page.rules, page.bench.is_moving, page.dots) == (set(), False, cells("Hello, world"))
    assert not page.wait(0.02).pictures


def test_the_scroller_moves_a_step_in_a_quarter_of_a_second(page):
    page.do("choose", firmware="scroller")
    assert (page.dots, page.rules) == (cells("Hello, world"), set())
    for _ in range(3):
        assert page.bench.is_moving
        page.wait(0.09)
    assert page.dots == cells("ello, world".ljust(19) + "H")


def test_rolling_is_deep_enough_to_see(page):
    page.do("tune", components={"cop.cycle_s": 8.2e-6, "filament.frequency_hz": 60})
    levels = []
    for _ in range(12):
        page.wait(0.05)
        levels.append(dot_levels(page.picture)[0].max())
    assert np.ptp(levels) > 25


def test_a_program_that_counts_in_secret_keeps_the_bench_awake(page):
    assert page.do("assemble", source=COUNTER) == []
    assert (page.bench.is_moving, page.dots) == (True, cells("Hello, world"))


def test_slow_motion_keeps_its_pace_when_a_frame_is_less_than_a_cycle(page):
    page.do("view", slowdown=100_000)
    first = page.state["processor"]["cycles"]
    for _ in range(50):
        page.wait(0.08)
    assert page.state["processor"]["cycles"] - first == pytest.approx(10, abs=1)


def test_the_diagram_holds_the_note_s_bytes_for_a(page):
    page.do("type", text=" A")
    diagram = page.state["diagram"]
    data, clock = diagram["wires"]["dot_data"], diagram["wires"]["dot_clock"]
    rises_us = np.array(clock["edges_us"][clock["starts_high"] :: 2])
    bits = (
        np.searchsorted(data["edges_us"], rises_us[rises_us > 0][:40]) + data["starts_high"]
    ) % 2
    assert np.packbits(bits).tobytes().hex() == "13ea24283e"
    assert [0, 304, [1]] in diagram["turns"]


def test_the_diagram_keeps_the_last_handshake_at_its_own_pace(page):
    page.do("view", trigger=0)
    held = page.state["diagram"]
    assert held["wires"]["acknowledge"] == {"starts_high": False, "edges_us": [0, 12]}
    assert -570 < held["wires"]["flag"]["edges_us"][0] < 0
    page.do("tune", components={"cop.cycle_s": 8e-6})
    assert page.state["diagram"] == held


def test_a_code_typed_while_paused_can_be_followed(page):
    page.do("view", is_paused=True)
    page.do("type", text="Hello, worldA")
    page.do("run_to", line=line_of("FORWARD:\n") + 1)
    processor = page.state["processor"]
    assert (processor["instruction"], processor["ram"][3][8], processor["ram"][2][8]) == (
        "LBI 2,0",
        4,
        1,
    )
    with pytest.raises(InputError, match="Line 1 has no code"):
        page.do("run_to", line=1)
    with pytest.raises(InputError, match="did not come to line"):
        page.do("run_to", line=line_of("BORROW: "))


def test_a_paused_tube_still_answers_to_the_supply(page):
    page.do("reset")
    page.do("run_to", line=line_of("LQID                    ; Byte 2"))
    while not any("#" in "".join(cell) for cell in page.dots):
        page.do("run_to", line=line_of("LQID                    ; Byte 2"))
    bright, cycles = page.picture.sum(), page.state["processor"]["cycles"]
    page.do("tune", components={"drivers.supply_v": 20})
    assert page.picture.sum() < bright
    assert page.state["processor"]["cycles"] == cycles


@pytest.mark.parametrize(
    ("action", "values", "complaint"),
    [
        ("assemble", {"source": "CLRA\nHALT\nNOP"}, "halts at line 2"),
        ("assemble", {"source": "CLRA\nSTUCK: JP STUCK"}, "never lights a dot.*line 2"),
        ("assemble", {"source": ""}, "never lights a dot"),
        ("assemble", {"source": DEAF}, "never acknowledges"),
        (
            "assemble",
            {"source": ZEROS.replace("= FRAME", ": OGI 0\nSTAND: JP STAND")},
            "does not come round",
        ),
        ("assemble", {"source": ".CHIP 444C\n.=0400\nNOP"}, "has 1025 bytes"),
        ("type", {"text": "5 €"}, "character 3, '€'"),
        ("type", {"text": "x" * 141}, "141 characters"),
        ("tune", {"components": {"tube.characters": 60}}, "unknown control"),
        ("tune", {"components": {"drivers.supply_v": [1]}}, "drivers.supply_v"),
        ("draw", {"glyphs": {"A": ["#"]}}, "must be 7 rows"),
        ("draw", {"glyphs": {"A": 7}}, "list of rows"),
        ("draw", {"glyphs": {"é": A}}, "no place for 'é'"),
        ("view", {"width_px": 10**5}, "from 320 to 2880"),
        ("restore", {"view": {"slowdown": 10}, "text": "Half"}, "components must be"),
    ],
)
def test_a_refusal_leaves_the_bench_as_it_was(page, action, values, complaint):
    before = dict(page.state)
    with pytest.raises(InputError, match=complaint):
        page.do(action, **values)
    assert not page.wait(0.02).pictures
    for key in ("settings", "program", "findings"):
        assert page.state[key] == before[key]


def test_the_assembler_reads_no_files(page, tmp_path):
    (tmp_path / "other.asm").write_text(TERMINAL)
    (problem,) = page.do("assemble", source=f".INCLUDE '{tmp_path}/other.asm'")
    assert problem["message"] == "unknown directive .INCLUDE"


def test_a_program_with_no_host_can_take_the_scroller_s_place(page):
    page.do("choose", firmware="scroller")
    page.do("assemble", source=ZEROS)
    assert (page.dots, page.bench.is_moving) == (cells("0" * 20), False)


def test_a_saved_source_is_whole_and_keeps_its_own_font(page):
    page.do("draw", glyphs={"H": BLOCK})
    whole = page.state["program"]["source"] + page.state["program"]["tables"]
    page.do("draw", glyphs={"H": A})
    assert page.do("assemble", source=whole) == []
    assert (page.dots[0], page.state["uses_font"]) == (BLOCK, False)


def test_the_saved_picture_is_the_command_line_s(page):
    saved = np.asarray(Image.open(io.BytesIO(page.do("save_picture")))).astype(int)
    board = Vfd(components={"camera.exposure": 0.55, "camera.room_lux": 145})
    assert abs(saved - board.show("Hello, world")).max() <= 3
