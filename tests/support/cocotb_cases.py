"""cocotb tests of the target's corners, on the example's bench."""

import cocotb
from cocotb.handle import Force, Release
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, Timer
from host import Host

from glowbench import CocotbTarget
from glowbench.chips.lm1262.model import Lm1262


async def connect(dut, *sda_o):
    chip, host = Lm1262(), Host(dut)
    target = CocotbTarget(chip, dut.scl, dut.sda, *sda_o)
    await host.reset()
    return chip, host, target


@cocotb.test()
async def a_net_is_forced_where_there_is_no_output(dut):
    chip, host, _ = await connect(dut)
    assert await host.write(0x6E, 0x04, 0x5A)
    assert await host.read(0x6E, 0x04) == 0x5A
    assert list(chip.findings) == []


@cocotb.test()
async def findings_carry_the_simulators_time(dut):
    chip, host, target = await connect(dut, dut.chip_sda_o)
    await Timer(3, "ms")
    before_s = get_sim_time("sec")
    assert not await host.write(0x37, 0x03, 0x00)
    [finding] = chip.findings
    assert 90e-6 < finding.time_s - before_s < 110e-6  # a start and nine clocks

    chip.findings.clock.advance(1.0)
    await Timer(1, "ms")
    assert abs(target.lead_s - 1.0) < 1e-9
    assert abs(chip.findings.clock.now_s - get_sim_time("sec") - 1.0) <= 100e-6


@cocotb.test()
async def a_master_that_drives_high_is_contention(dut):
    chip, host, _ = await connect(dut, dut.chip_sda_o)
    writing = cocotb.start_soon(host.write(0x6E, 0x03, 0x00))
    await FallingEdge(dut.chip_sda_o)
    dut.sda.value = Force("x")
    await Timer(1, "us")
    dut.sda.value = Release()
    await writing
    assert [finding.rule for finding in chip.findings] == ["i2c.contention"]
