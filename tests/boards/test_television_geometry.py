"""The raster, measured from photographs. The directions are the data sheet's."""

import numpy as np
import pytest
from scipy.signal import detrend
from support.alignment import crossing_errors
from support.face import edges, flat, linear, pattern, rules, settled
from support.tv import DOT_SHARES, HEIGHT, WIDTH, dot_places, television, with_fields

from glowbench import Television

FORMATS = ["480i", "1080i50", "480p", "1080i60", "800x600@60", "720p60", "800x600@72"]


def shape(x, y):
    """Each distortion, in pixels."""
    widths, middles, rows = x[:, 4] - x[:, 0], x[:, 2], y[:, 2]
    gaps = np.diff(rows)
    return {
        "right": middles[2],
        "down": rows[2],
        "width": widths[2],
        "height": rows[4] - rows[0],
        "top to the right": middles[0] - middles[4],
        "ends to the right": (middles[0] + middles[4]) / 2 - middles[2],
        "pincushion": (widths[0] + widths[4]) / 2 - widths[2],
        "wider top": widths[0] - widths[4],
        "top corners out": widths[0] - widths[1],
        "bottom corners out": widths[4] - widths[3],
        "upper half stretched": gaps[:2].sum() - gaps[2:].sum(),
        "ends stretched": gaps[[0, 3]].sum() - gaps[[1, 2]].sum(),
    }


def measured(**fields):
    return shape(*dot_places(television(fields=fields)))


@pytest.fixture(scope="module")
def aligned():
    return measured()


@pytest.mark.parametrize("mode", FORMATS)
def test_each_format_is_square_and_leaves_a_margin(mode):
    tv = television(mode)
    x, y = dot_places(tv)
    wanted = 0.9 * (DOT_SHARES - 0.5)
    assert np.hypot(x - wanted * WIDTH, y - wanted[:, np.newaxis] * HEIGHT).max() < 0.006 * HEIGHT

    light = linear(tv.show(flat(tv, 128))).mean(axis=2)
    assert np.divide(edges(light[HEIGHT // 2]), WIDTH) == pytest.approx([0.05, 0.95], abs=0.01)
    assert np.divide(edges(light[:, WIDTH // 2]), HEIGHT) == pytest.approx([0.05, 0.95], abs=0.01)
    assert tv.findings == []
    assert tv.driver.status.troubles == []


@pytest.mark.parametrize(
    ("field", "low", "high", "effect", "sense"),
    [
        ("HPOS", 0x70, 0x90, "right", +1),
        ("VPOS", 0x68, 0x84, "down", +1),
        ("HSIZE", 0x10, 0x7F, "width", -1),
        ("VSIZE", 0x00, 0x98, "height", +1),
        ("PAR", 0x00, 0xFF, "top to the right", -1),
        ("PIN_BAL", 0x00, 0xFF, "ends to the right", +1),
        ("PIN", 0x00, 0x7F, "pincushion", -1),
        ("TRAP", 0x00, 0x7F, "wider top", +1),
        ("T_CORNER", 0x00, 0x7F, "top corners out", -1),
        ("B_CORNER", 0x00, 0x7F, "bottom corners out", -1),
        ("C", 0x00, 0x7F, "upper half stretched", +1),
        ("S", 0x20, 0x7F, "ends stretched", -1),
    ],
)
def test_a_register_errs_either_side_of_the_preset(aligned, field, low, high, effect, sense):
    below, above = (measured(**{field: code})[effect] - aligned[effect] for code in (low, high))
    assert sense * below < -0.6
    assert sense * above > 0.6


def test_each_corner_register_leaves_the_other_end_alone(aligned):
    for field, other in (("T_CORNER", "bottom corners out"), ("B_CORNER", "top corners out")):
        assert measured(**{field: 0x7F})[other] == pytest.approx(aligned[other], abs=0.1)


def test_hpcoff_disables_parallelogram_and_bow(aligned):
    assert measured(PAR=0, PIN_BAL=0, HPCOFF=1) == pytest.approx(aligned, abs=0.1)


def test_uncorrected_the_tube_has_pincushion_and_stretched_ends():
    neutral = dict.fromkeys(("TRAP", "T_CORNER", "B_CORNER", "C"), 0x3F)
    bare = measured(PIN=0, S=0, VSIZE=0x30, VPOS=0x70, **neutral)
    assert 0.04 < bare["pincushion"] / bare["width"] < 0.12
    assert bare["ends stretched"] / bare["height"] > 0.04


def test_more_s_correction_costs_height(aligned):
    assert measured(S=0x7F)["height"] < aligned["height"] - 5


def test_vpos_makes_up_for_c_by_the_sheets_rule_of_thumb():
    before, alone, both = (
        measured(C=c, VPOS=place)["down"] for c, place in ((63, 118), (43, 118), (43, 128))
    )
    assert before - alone > 2
    assert abs(both - before) < (before - alone) / 4


def test_the_service_line_is_one_line_across_the_middle():
    light = linear(settled(television(fields={"SERV": 1}), "crosshatch")).mean(axis=(1, 2))
    assert np.divide(edges(light), HEIGHT) == pytest.approx([0.5, 0.5], abs=0.015)


def test_overscan_takes_the_edges_off_the_face():
    tv = television(components={"scan.overscan": 0.07})
    face = settled(tv, flat(tv, 128)).mean(axis=2)
    assert face.min() > 0.8 * face[HEIGHT // 2, WIDTH // 2]
    left, right = edges(linear(settled(tv, "window"))[HEIGHT // 2].mean(axis=1))
    assert (right - left) / WIDTH == pytest.approx(1.07 / 2, abs=0.01)


def breathing(**fields):
    """How far the bottom of a window moves out, to the left and down, when it turns white."""
    tv = television(fields=fields)
    window, sizes = pattern(tv, "window"), []
    for picture in (window // 3, window):
        light = linear(settled(tv, picture)).mean(axis=2)
        left, right = edges(light[HEIGHT * 2 // 3])
        sizes.append([right - left, -(left + right) / 2, edges(light[:, WIDTH // 2])[1]])
    return dict(zip(("width", "left", "bottom"), np.subtract(*sizes[::-1]), strict=True))


@pytest.mark.parametrize(
    ("off", "too_much", "effect"),
    [
        ({"V2D": 1}, {"VEHT2": 15}, "width"),
        ({"V1D": 1}, {"VEHT1": 15}, "bottom"),
        ({"EHTEN": 1}, {"HEHT": 3}, "left"),
    ],
)
def test_a_bright_window_breathes_and_compensation_takes_that_out(off, too_much, effect):
    bare, compensated, overdone = (breathing(**each)[effect] for each in (off, {}, too_much))
    assert bare > 0.6
    assert abs(compensated) < bare / 4
    assert overdone < min(compensated, 0) - 0.1


def test_the_corners_are_soft_until_dynamic_focus_is_right():
    def sharpness(x, y, **fields):
        view = {"camera.zoom": 5, "camera.x": x, "camera.y": y, "tube.mask": "none"}
        tv = television(components=view, fields=fields)
        light = linear(settled(tv, pattern(tv, "crosshatch") // 2)).mean(axis=2)
        return light.std()

    corner, middle = sharpness(0, 0), sharpness(0.5, 0.5)
    assert sharpness(0, 0, DYN_FOCUS=0) < 0.9 * corner
    assert sharpness(0, 0, DYN_FOCUS=0x7F) < 0.95 * corner
    assert sharpness(0.5, 0.5, DYN_FOCUS=0) == pytest.approx(middle, rel=0.01)


def upright_line(tv):
    """Where a line down the middle of the picture is on each row, for the next frame."""
    picture = flat(tv, 0)
    picture[:, tv.mode.h_active // 2 - 3 : tv.mode.h_active // 2 + 3] = 255
    light = linear(settled(tv, picture)).mean(axis=2)[HEIGHT // 14 : -HEIGHT // 14]
    return light.argmax(axis=1) - WIDTH / 2


def test_an_unlocked_line_tears():
    tv = television(components={"lm1229.freq2": "1"})
    assert upright_line(tv).std() > WIDTH / 10
    assert rules(tv) == {"lm1229.line-unlocked"}
    assert "Strap FREQ1 to 0 and FREQ2 to float" in tv.findings[0].message


@pytest.mark.parametrize(("resonator_hz", "locks"), [(11.4e6, 1), (12.6e6, 1), (13e6, 0)])
def test_the_line_locks_within_six_per_cent(resonator_hz, locks):
    straps = {"lm1229.freq1": "0", "lm1229.freq2": "float"}
    tv = television(components=straps | {"lm1229.resonator_hz": resonator_hz})
    assert (np.ptp(upright_line(tv)) <= 2) == locks == tv.driver.status.line_locked


def test_equalising_pulses_make_the_top_flag():
    tv = television("480i")
    assert np.ptp(upright_line(tv)) <= 2
    places = abs(upright_line(with_fields(tv, EQPRM=0)))
    assert places[:20].max() > 10
    assert places[-20:].max() <= 2
    assert rules(tv) == {"lm1229.equalising-pulses"}


@pytest.mark.parametrize(
    ("bit", "axis", "sync_px"), [("HPOL", 0, 62 / 720 * WIDTH), ("VPOL", 1, 6 / 480 * HEIGHT)]
)
def test_the_wrong_polarity_moves_the_picture_back_by_the_syncs_width(bit, axis, sync_px):
    tv = television()
    before, after = (
        np.mean(edges(linear(settled(with_fields(tv, **{bit: code}), "window")).mean((axis, 2))))
        for code in (0, 1)
    )
    assert before - after == pytest.approx(0.9 * sync_px, rel=0.1)
    assert rules(tv) == {"lm1229.sync-polarity"}


def test_the_trap_evens_the_spacing_along_a_line():
    def ripple_percent(trap):
        tv = Television("480p", (160, 120), components={"scan.trap": trap})
        sideways = crossing_errors(tv).reshape(13, 17, 2)[6, :, 0]
        return np.ptp(detrend(sideways))

    assert ripple_percent(True) < ripple_percent(False) / 3
