import subprocess
import sys
from unittest.mock import create_autospec

import pytest
import smbus2
from pytest import approx
from support.preamp_bench import DEFAULTS, FULL_GAIN, PreampBench

from glowbench.core.errors import InputError
from glowbench.drivers.lm1262 import Lm1262Driver
from glowbench.i2c.bus import Bus


@pytest.fixture
def bench():
    return PreampBench()


@pytest.fixture
def driver(bench):
    return Lm1262Driver(bench.bus)


@pytest.mark.parametrize(
    ("name", "value", "register", "byte"),
    [
        ("red_gain", 0x11, 0x00, 0x11),
        ("blue_gain", 0x12, 0x01, 0x12),
        ("green_gain", 0x13, 0x02, 0x13),
        ("contrast", 0x7F, 0x03, 0x7F),
        ("dac1", 0xF1, 0x04, 0xF1),
        ("dac2", 0xF2, 0x05, 0xF2),
        ("dac3", 0xF3, 0x06, 0xF3),
        ("dac4", 0xF4, 0x07, 0xF4),
        ("dc_offset", 2, 0x08, 0x12),
        ("osd_contrast", 3, 0x08, 0x1D),
        ("blank", True, 0x09, 0x01),
        ("power_save", True, 0x09, 0x03),
        ("half_range_dacs", True, 0x09, 0x08),
        ("mix_dac4", True, 0x09, 0x10),
        ("hold_pointer", True, 0x0A, 0x01),
        ("osd_only", True, 0x0B, 0x05),
        ("vertical_blanking", True, 0x0B, 0x06),
        ("dac4_on_pin13", False, 0x0B, 0x00),
        ("negative_clamp", True, 0x0B, 0x0C),
        ("contrast_db", -10.0, 0x03, 0x40),
        ("red_gain_db", -10.0, 0x00, 0x00),
        ("blue_gain_db", -5.0, 0x01, 0x40),
        ("green_gain_db", 0.0, 0x02, 0x7F),
        ("black_level_v", 0.55, 0x08, 0x10),
    ],
)
def test_a_field_changes_its_own_bits_only(bench, driver, name, value, register, byte):
    setattr(driver, name, value)
    assert driver.dump() == DEFAULTS | {register: byte}
    assert getattr(driver, name) == approx(value)
    assert not bench.rules()


@pytest.mark.parametrize(
    "misuse",
    [
        lambda driver: setattr(driver, "contrast", 0x80),
        lambda driver: setattr(driver, "contrast", -1),
        lambda driver: setattr(driver, "contrast", 1.5),
        lambda driver: setattr(driver, "contrast_db", 1.0),
        lambda driver: setattr(driver, "contrast_db", float("nan")),
        lambda driver: setattr(driver, "black_level_v", 1.5),
        lambda driver: driver.write_register(0x09, 0x04),
        lambda driver: driver.write_register(0x0C, 0x00),
        lambda driver: driver.read_register(0x0C),
        lambda driver: driver.set_dac_v(5, 1.0),
        lambda driver: driver.set_dac_v(4, 4.5),
        lambda driver: driver.load({"contrast": 1, "tint": 2}),
        lambda driver: driver.load({"contrast": 1, "dac1": 256}),
    ],
)
def test_bad_values_never_reach_the_bus(misuse):
    bus = create_autospec(smbus2.SMBus, instance=True)
    with pytest.raises(InputError):
        misuse(Lm1262Driver(bus))
    assert not bus.method_calls


def test_a_whole_register_is_one_smbus2_write():
    bus = create_autospec(smbus2.SMBus, instance=True)
    Lm1262Driver(bus).contrast = 0x7F
    assert [tuple(call) for call in bus.method_calls] == [("write_byte_data", (0x6E, 3, 0x7F), {})]


def test_a_misspelt_field_is_an_error(driver):
    with pytest.raises(AttributeError):
        driver.contarst = 1


def test_decibels_arrive_at_the_output():
    bench = PreampBench(FULL_GAIN)
    Lm1262Driver(bench.bus).contrast_db = -6.0
    assert bench.gain_db() == approx([-6.0] * 3, abs=0.1)


@pytest.mark.parametrize("modes", [{}, {"DCF1_3": 1}, {"DCF1_3": 1, "DCF4": 1}])
@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_volts_arrive_at_the_pin_in_every_mode(bench, driver, modes, number):
    driver.load(modes)
    driver.set_dac_v(number, 2.0)
    assert bench.chip.dac_outputs_v()[number - 1] == approx(2.0, abs=0.04)
    assert driver.dac_v(number) == approx(2.0, abs=0.01)


def test_reset(driver):
    driver.load({"contrast": 1, "incr": 1, "vbl": 1})
    assert driver.dump() == DEFAULTS | {0x03: 1, 0x0A: 1, 0x0B: 6}
    driver.reset()
    assert driver.dump() == DEFAULTS


def test_a_missing_chip_raises_the_buss_error():
    with pytest.raises(OSError):
        Lm1262Driver(Bus([])).contrast = 1


def test_the_driver_imports_without_the_numerical_stack():
    program = (
        "import sys; sys.modules.update(numpy=None, scipy=None, numba=None); "
        "import glowbench.drivers.lm1262"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
