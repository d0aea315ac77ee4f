"""The Verilog master against both chips. `python run.py` runs these."""

import cocotb
import numpy as np
from cocotb.triggers import Timer
from host import Host

import glowbench

LM1262, CONTRAST = 0x6E, 0x03
LM1229, STATUS, HEHT, SYNCPOL = 0x5D, 0x40, 0x42, 0x50


async def connect(dut, board):
    glowbench.CocotbTarget(board, dut.scl, dut.sda, dut.chip_sda_o)
    host = Host(dut)
    await host.reset()
    return host


@cocotb.test()
async def the_television_locks_and_scans(dut):
    tv = glowbench.Television(size=(160, 120), cold=True)
    host = await connect(dut, tv)
    assert await host.read(LM1229, STATUS) & 0b11 == 0b10  # unlocked, with no flyback

    assert await host.write(LM1229, SYNCPOL, 0x38)  # negative syncs
    assert await host.write(LM1229, HEHT, 0x88)  # line drive on
    await Timer(100, "ms")
    assert await host.read(LM1229, STATUS) & 0b11 == 0b01


@cocotb.test()
async def contrast_dims_the_monitor(dut):
    monitor = glowbench.Monitor("640x480@60", size=(160, 120))
    host = await connect(dut, monitor)
    grey = np.full((480, 640, 3), 200, np.uint8)
    before = monitor.show(grey).mean()

    assert await host.write(LM1262, CONTRAST, 0x20)
    assert await host.read(LM1262, CONTRAST) == 0x20
    assert monitor.show(grey).mean() < 0.7 * before
    assert monitor.findings == []
