"""Register reads and writes, as commands to the Verilog master."""

from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

START, BYTE, STOP = range(3)


class Host:
    def __init__(self, dut):
        self.dut = dut

    async def reset(self):
        self.dut.reset.value, self.dut.go.value = 1, 0
        await ClockCycles(self.dut.clk, 2)
        self.dut.reset.value = 0

    async def write(self, address, register, byte):
        """Returns whether every byte was acknowledged."""
        acknowledged = await self._start(address << 1, register, byte)
        await self._run(STOP)
        return acknowledged

    async def read(self, address, register):
        await self._start(address << 1, register)
        await self._start(address << 1 | 1)
        seen = await self._run(BYTE, 0x1FF)
        await self._run(STOP)
        return seen >> 1

    async def _start(self, *data):
        await self._run(START)
        ninth_bits = [await self._run(BYTE, byte << 1 | 1) & 1 for byte in data]
        return not any(ninth_bits)

    async def _run(self, command, send=0):
        dut = self.dut
        await FallingEdge(dut.clk)
        dut.command.value, dut.send.value, dut.go.value = command, send, 1
        await RisingEdge(dut.busy)
        dut.go.value = 0
        await FallingEdge(dut.busy)
        return int(dut.seen.value)
