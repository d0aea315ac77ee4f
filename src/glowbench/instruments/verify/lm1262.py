"""Measures the LM1262 under its sheet's test settings."""

from collections.abc import Callable

import numpy as np

from glowbench.chips.lm1262 import registers as reg
from glowbench.chips.lm1262.characteristics import ROWS
from glowbench.chips.lm1262.model import Lm1262
from glowbench.chips.lm1262.rules import Lm1262Parts
from glowbench.chips.preamp.base import TimingPins
from glowbench.core.arrays import Floats
from glowbench.core.waveforms import Steps
from glowbench.i2c.wire import WirePort
from glowbench.instruments.verify import signals
from glowbench.instruments.verify.inputs import acknowledges, forced, logic_high, logic_low
from glowbench.instruments.verify.preamp import (
    HIGH_V,
    OSD_BLACK_V,
    WHITE_V,
    Fixture,
    dac_step_readings,
    mismatch_percent,
    run_procedures,
    spread,
)
from glowbench.instruments.verify.results import Readings, Result

Model = Callable[[Lm1262Parts, int | None], Lm1262]
"""Makes a chip from its components and its unit number."""

_LOT = range(1, 7)
# The sheet's Test Settings: contrast, the three gains, and register 0x08.
_SETTINGS = {
    1: (0x7F, 0x7F, 0x18),
    2: (0x00, 0x7F, 0x1D),
    3: (0x7F, 0x7F, 0x07),
    4: (0x7F, 0x7F, 0x1D),  # The gains are then turned down to 2 V of output.
    5: (0x40, 0x7F, 0x1D),
    6: (0x7F, 0x40, 0x1D),
    7: (0x7F, 0x00, 0x1D),
    8: (0x7F, 0x7F, 0x1D),
}


def verify(model: Model = Lm1262) -> list[Result]:
    procedures = (_levels, _speed, _gains, _abl, _timing_pins, _osd, _dacs, _interface)
    return run_procedures("lm1262", ROWS, _Bench(model), *procedures)


class _Bench:
    def __init__(self, model: Model) -> None:
        self._model = model

    def setting(self, number: int, unit: int | None = None, vcc_v: float = 5.0) -> Fixture[Lm1262]:
        contrast, gain, offset_osd = _SETTINGS[number]
        registers = {0x00: gain, 0x01: gain, 0x02: gain, 0x03: contrast, 0x08: offset_osd}
        fixture = Fixture(self._model(Lm1262Parts(vcc_v=vcc_v), unit), registers)
        if number == 4:
            fixture.set_swing(reg.GAINS, 2.0)
        return fixture

    def lot(self, number: int) -> list[Fixture[Lm1262]]:
        return [self.setting(number, unit) for unit in _LOT]


def _levels(bench: _Bench) -> Readings:
    fixture = bench.setting(1)
    yield "I_S", fixture.chip.supply_current_a() * 1e3
    yield "V_Ref Out", fixture.chip.vref_v
    fixture.write(reg.PS, 1)
    yield "I_S-PS", fixture.chip.supply_current_a() * 1e3
    yield "V_O White-Max", bench.setting(3).level_v(WHITE_V).min()

    fixture = bench.setting(4)
    yield "LE", fixture.linearity_percent()
    yield "V_O Blk Typ", fixture.level_v(0.0).mean()
    yield "V_Blank", fixture.level_v(WHITE_V, TimingPins(h_flyback=Steps.steady(1.5e-3))).max()
    yield "R_In Video", fixture.input_ohm(fixture.chip.parts.coupling_f) / 1e6
    blacks_v = fixture.sweep_v(reg.DC_OFFSET, range(8), lambda: fixture.level_v(0.0))
    yield "V_O Blk Step", np.diff(blacks_v).mean() * 1e3

    def has_picture(vcc_v: float) -> bool:
        return bool(bench.setting(8, vcc_v=vcc_v).swing_v().max() > 0.1)

    yield "V_Spot", signals.boundary(has_picture, 2.5, 5.0)


def _speed(bench: _Bench) -> Readings:
    fixture = bench.setting(4)
    yield from fixture.edge_readings("t_r", "t_f")
    yield "f(-3 dB)", fixture.bandwidth_hz(10e6) / 1e6
    fixture = bench.setting(8)
    for name, tone_hz in (("10kHz", 10e3), ("10MHz", 10e6)):
        yield f"V_sep {name}", fixture.crosstalk_db(tone_hz)
        yield f"V_feed {name}", fixture.feedthrough_db(tone_hz)


def _gains(bench: _Bench) -> Readings:
    full = bench.setting(8)
    yield "A_V Max", full.swing_v().mean() / WHITE_V
    for key, number in (("A_V 1/2", 5), ("A_V Min", 2), ("A_V Gain 1/2", 6), ("A_V Gain Min", 7)):
        yield key, (bench.setting(number).gain_db() - full.gain_db()).mean()
    matched_db, full_db, half_db = (
        np.array([part.gain_db() for part in bench.lot(number)]) for number in (3, 8, 5)
    )
    yield "A_V Match", spread(matched_db)
    yield "A_V Track", spread(half_db - full_db)


def _abl(bench: _Bench) -> Readings:
    fixture = bench.setting(4)
    # From just above the rail, so that a threshold at 5 V lies inside the sweep.
    top_v = 5.4
    full_db = fixture.gain_db(top_v).mean()

    def change_db(abl_v: float) -> float:
        return float(fixture.gain_db(abl_v).mean() - full_db)

    yield "V_ABL TH", signals.boundary(lambda volts: change_db(volts) < -0.01, 0.0, top_v)
    yield "V_ABL Range", signals.boundary(lambda volts: change_db(volts) < -8, 0.0, top_v)
    yield "dA_ABL", change_db(2.7)


def _timing_pins(bench: _Bench) -> Readings:
    plain, on_pin13, sandcastle = (bench.setting(4) for _ in range(3))
    on_pin13.write(reg.DAC4_OUT, 0)
    for fixture in (on_pin13, sandcastle):
        fixture.write(reg.VBL, 1)

    def pin13_blanks(volts: float) -> bool:
        return on_pin13.is_blanked(TimingPins(vertical_v=Steps.steady(volts)))

    def pin23_blanks(volts: float) -> bool:
        return sandcastle.is_blanked(TimingPins(Steps.steady(volts)))

    yield "V_Vert Bnk Off, pin 13", logic_low(pin13_blanks, 1.0)
    yield "V_Vert Bnk On, pin 13", logic_high(pin13_blanks, 2.6)
    yield "V_Vert Bnk Off, pin 23", logic_low(pin23_blanks, 0.7, top_v=3.2)
    yield "V_Vert Bnk On, pin 23", logic_high(pin23_blanks, 1.2, top_v=3.2)
    yield "V_Clamp Min", logic_high(lambda volts: plain.restores_black(1e-6, volts), 3.8)
    yield "t_PW Clamp", forced(lambda ns: plain.restores_black(ns * 1e-9), 2000, 200)
    yield (
        "t_Clamp Video",
        forced(lambda ns: plain.restores_black(1e-6, wait_s=ns * 1e-9), 2000, 200),
    )
    yield "t_PW SandClamp", forced(lambda us: sandcastle.restores_black(us * 1e-6), 0.2, 1.2)


def _osd(bench: _Bench) -> Readings:
    fixture = bench.setting(1)
    full_v, lights = fixture.swing_v(), fixture.lights_osd
    yield "V_OSD-L", logic_low(lambda volts: lights(volts, HIGH_V), 1.2)
    yield "V_OSD-H", logic_high(lambda volts: lights(volts, HIGH_V), 2.5)
    yield "V_OSD-Sel-L", logic_low(lambda volts: lights(HIGH_V, volts), 1.2)
    yield "V_OSD-Sel-H", logic_high(lambda volts: lights(HIGH_V, volts), 3.5)
    yield "dt_OSD/OSD S", fixture.osd_skew_s() * 1e9
    high_v, low_v = fixture.sweep_v(reg.OSD_CONT, (3, 1), fixture.osd_swing_v).T
    yield "V_OSD-out", 100 * (high_v / full_v).mean()
    yield "dV_OSD-out", 100 * (low_v / full_v).mean()

    lot = bench.lot(1)
    blacks_v = np.array([part.level_v(0.0, osd_v=OSD_BLACK_V) for part in lot])
    yield "dV_O-OSD(Blk)", signals.largest(blacks_v - [part.level_v(0.0) for part in lot]) * 1e3
    yield "V_O-OSD(Blk)", spread(blacks_v) * 1e3
    swings_v = np.array([part.sweep_v(reg.OSD_CONT, (3, 1), part.osd_swing_v) for part in lot])
    yield "V_OSD-out (Match)", mismatch_percent(swings_v[..., 0])
    yield "V_OSD-out (Track)", mismatch_percent(swings_v[..., 1] / swings_v[..., 0])


def _dacs(bench: _Bench) -> Readings:
    dacs = (*reg.BIAS_DACS, reg.DAC4)

    def outputs_v(fixture: Fixture[Lm1262], code: int) -> Floats:
        fixture.write(dacs, code)
        return fixture.chip.dac_outputs_v()

    fixture = bench.setting(8)
    levels_v = np.array([outputs_v(fixture, code) for code in range(256)]).T
    yield "V_Min DAC", levels_v[:, 0].max()
    yield "V_Max DAC Mode 00", levels_v[:, -1].min()
    yield from dac_step_readings(levels_v)

    fixture.write((reg.DCF1_3, reg.DCF4), 1)
    fixture.write(reg.DAC4, 0)
    yield "V_Max DAC Mode 11", fixture.chip.dac_outputs_v()[:3].mean()
    low_v, high_v = (outputs_v(bench.setting(8, vcc_v=vcc_v), 0xFF) for vcc_v in (4.75, 5.25))
    yield "dV_Max DAC (Vcc)", signals.largest(high_v - low_v) / 0.5 * 1e3


def _interface(bench: _Bench) -> Readings:
    fixture = bench.setting(4)

    def answers(low_v: float, high_v: float) -> bool:
        return acknowledges(WirePort(fixture.chip), 0x6E, low_v, high_v)

    def blanks(current_a: float) -> bool:
        return fixture.is_blanked(TimingPins(h_flyback=Steps.steady(current_a)))

    yield "V_L(I2C)", logic_low(lambda volts: not answers(volts, HIGH_V), 1.5)
    yield "V_H(I2C)", logic_high(lambda volts: answers(0.0, volts), 3.0)
    on_s, off_s = fixture.blanking_delays_s(-100e-6, 1.5e-3)
    yield "t_H-Blank on", on_s * 1e9
    yield "t_H-Blank off", off_s * 1e9
    yield "I_In Threshold", signals.boundary(blanks, -100e-6, 100e-6) * 1e6
    yield "I_In-Operating", forced(lambda ua: not blanks(ua * 1e-6), -300, -30)
    yield "I_In Flyback", forced(lambda ma: blanks(ma * 1e-3), 2.0, 0.5)
