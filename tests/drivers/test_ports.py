"""The libraries' hardware is replaced here, so nothing looks for an adapter."""

import sys
from types import SimpleNamespace

import pytest
from pyftdi.i2c import I2cController, I2cNackError, I2cPort

from glowbench.chips.lm1262.model import Lm1262
from glowbench.core.errors import InputError
from glowbench.drivers.lm1262 import Lm1262Driver
from glowbench.drivers.ports import open_port
from glowbench.i2c.adapters import BusioI2C
from glowbench.i2c.bus import Bus
from glowbench.i2c.messages import Message

URL = "ftdi://ftdi:232h/1"


class FakeController:
    """Stands behind pyftdi's own I2cPort."""

    def __init__(self, bus):
        self.bus, self.url = bus, None

    def configure(self, url, frequency):
        self.url = url

    def close(self):
        self.url = None

    def get_port(self, address):
        return I2cPort(self, address)

    def write(self, address, out, relax):
        if address not in self.bus.targets:
            raise I2cNackError("NACK from slave")
        self.bus.transfer(Message(address, False, bytes(out)))

    def exchange(self, address, out, readlen, relax):
        self.write(address, out, relax)
        return self.bus.transfer(Message(address, True, bytes(readlen)))[0]


@pytest.fixture
def chip(monkeypatch):
    chip = Lm1262()
    bus = Bus([chip])
    monkeypatch.setattr("pyftdi.i2c.I2cController", lambda: FakeController(bus))
    monkeypatch.setitem(sys.modules, "board", SimpleNamespace(SCL=3, SDA=2))
    busio = SimpleNamespace(I2C=lambda scl, sda, frequency: BusioI2C(bus))
    monkeypatch.setitem(sys.modules, "busio", busio)
    return chip


@pytest.mark.parametrize("name", [URL, "blinka"])
def test_a_driver_works_through_the_port(chip, name):
    with open_port(name) as port:
        Lm1262Driver(port).dc_offset = 2
        with pytest.raises(OSError, match=r"NACK|No such device"):
            port.read_byte_data(0x5D, 0)
        assert port.read_byte_data(0x6E, 0x08) == chip.registers()[0x08] == 0x12


def test_an_absent_bridge_is_one_line(monkeypatch):
    def configure(*_, **__):
        raise ValueError("No backend\navailable")

    monkeypatch.setattr(I2cController, "configure", configure)
    with pytest.raises(InputError, match="1: cannot open it: No backend available"), open_port(URL):
        pass


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [("/no/bus", "smbus2", "linux"), ("blinka", "board", "blinka"), (URL, "pyftdi.i2c", "ftdi")],
)
def test_a_missing_extra_is_named(monkeypatch, name, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install '\.\[{extra}\]'"), open_port(name):
        pass


def test_what_is_not_a_bus(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="not an I2C adapter"), open_port(str(tmp_path / "file")):
        pass
    with pytest.raises(InputError, match="unknown bus 'usb'; give model"):
        open_port("usb")
