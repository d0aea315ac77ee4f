from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from glowbench.chips.lm1229.model import Lm1229
from glowbench.chips.preamp.base import silenced
from glowbench.core.waveforms import Steps
from glowbench.instruments.verify import lm1229, signals, suites


@pytest.fixture(scope="module")
def results():
    return suites.run("LM1229")


def keys(results, status):
    return {result.row.key for result in results if result.status == status}


def test_every_row_appears_once_and_none_fails(results):
    assert len({result.row.key for result in results}) == len(results) == 32 + 17 + 8 + 40 + 24
    assert keys(results, "fail") == set()
    assert len(keys(results, "pass")) == 98


def test_the_conflicts_are_measured_and_explained(results):
    conflicts = [result for result in results if result.status == "conflict"]
    assert {each.row.key: each.measured for each in conflicts} == approx(
        {"V_OBB STEP": 850 / 255, "H_EHT-": -4.43, "H_EHT+": 4.45}, abs=0.02
    )
    assert all(each.note and not each.row.admits(each.measured) for each in conflicts)


@pytest.mark.parametrize(
    ("key", "typical"),
    [("A_V MAX", 4.35), ("t_R", 8), ("BW", 70), ("f_CR", 6), ("t_ON", 60), ("t_JITTER", 1.8)],
)
def test_headline_figures_are_closer_than_a_pass_demands(results, key, typical):
    (measured,) = (result.measured for result in results if result.row.key == key)
    assert measured == approx(typical, rel=0.01)


class Misadjusted(Lm1229):
    """Wrong in gain, S, pincushion, parallelogram, line rate and X-ray threshold."""

    def __init__(self, parts, unit):
        super().__init__(replace(parts, resonator_hz=parts.resonator_hz * 0.985), unit)

    def amplify(self, video_v, *arguments, **pins):
        return super().amplify(1.15 * video_v, *arguments, **pins)

    def geometry(self):
        good = super().geometry()
        return replace(good, cubic=0.0, parabola_v=good.parabola_v / 2, tilt=abs(good.tilt))

    def sense(self, pins, xray_v):
        super().sense(pins, xray_v - 1)


class Dead(Lm1229):
    is_driving = False

    def levels(self):
        return silenced(0.0)

    def sweep(self, hsync_v, vsync_v, duration_s):
        return super().sweep(Steps.steady(0.0), Steps.steady(0.0), duration_s)


@pytest.mark.parametrize(
    ("model", "failing", "passing"),
    [
        (
            Misadjusted,
            {"A_V MAX", "k_S", "V_EW", "t_PARCOR", "df_FR", "V_X-RAY"},
            {"A_V 50% CONT", "k_C", "V_EWTRAP", "t_BOWCOR", "f_CR"},
        ),
        (
            Dead,
            {"t_R", "V_HIGH", "V_SPOT", "f_CR", "t_ON", "t_HDPHASE", "f_VMIN", "V_IH", "V_HDOL"},
            {"I_S", "f_VFR", "V_DAC MAX MODE 0"},
        ),
    ],
)
def test_a_wrong_model_fails_where_it_is_wrong(model, failing, passing):
    results = lm1229.verify(model)
    assert failing <= keys(results, "fail")
    assert passing <= keys(results, "pass")


def test_active_range_finds_both_knees_or_neither():
    knees = signals.active_range(lambda volts: np.clip(volts, 1, 4), 5.0, 0.0)
    assert knees == approx((4, 1), abs=0.01)
    assert np.isnan(signals.active_range(lambda _: 1.0, 0.0, 5.0)).all()
