"""Captures made ready for a board: one transfer for each register access, on the board's time."""

import math
from collections.abc import Iterable, Iterator, Sequence

from glowbench.boards.crt_board import CrtBoard
from glowbench.core.registers import Field
from glowbench.formats.captures.capture import Capture
from glowbench.i2c.messages import Message, Transfer
from glowbench.instruments.decoding import Access, Follower
from glowbench.instruments.traffic_faults import ASSUMED, check_traffic

LONGEST_WAIT_S = 5.0
"""A capture whose traffic starts later than this, or before zero, is moved to the first frame."""


class Playback:
    """Each byte of a block write acts at its own time, so messages are taken apart."""

    def __init__(self, board: CrtBoard, held: Sequence[tuple[Field, int]] = ()) -> None:
        """The fields that are `held` keep their codes, whatever a capture writes."""
        self._board, self._chip, self._held = board, board.register_map, held
        self._follower = Follower(self._chip, board.preamp.registers())

    def transfers(self, captures: Iterable[Capture]) -> list[Transfer]:
        """Times count from the start of a frame, and each capture follows the one before."""
        transfers: list[Transfer] = []
        end_s, frame_s = 0.0, self._board.mode.frame_s
        for capture in captures:
            check_traffic(capture, self._chip, self._board.log)
            own = list(
                self._restore(capture) if capture.kind == "snapshot" else self._split(capture)
            )
            if times_s := [each.time_s for each in own if each.time_s is not None]:
                shift_s = math.ceil(end_s / frame_s) * frame_s + self._shift_s(min(times_s))
                own = [Transfer(each.messages, (each.time_s or 0.0) + shift_s) for each in own]
                end_s = max(times_s) + shift_s
            transfers += own
        return transfers

    def _split(self, capture: Capture) -> Iterator[Transfer]:
        for transfer in capture.transfers:
            for message in filter(self._is_ours, transfer.messages):
                for access in self._follower.follow(message, is_answered=False):
                    time_s = (
                        message.times_s[access.place + 1] if message.times_s else transfer.time_s
                    )
                    messages = self._read(access) if message.read else self._write(access)
                    yield Transfer(messages, time_s)

    def _restore(self, snapshot: Capture) -> Iterator[Transfer]:
        """Writes that leave the chip as it was read."""
        for message in filter(self._is_ours, snapshot.messages):
            for access in self._follower.follow(message):
                register = self._chip.registers.get(access.register)
                if register and not register.read_only and not self._follower.is_reset(access):
                    yield Transfer(self._write(access))

    def _is_ours(self, message: Message) -> bool:
        return message.address == self._chip.bus_address

    def _read(self, access: Access) -> tuple[Message, ...]:
        address = self._chip.bus_address
        return Message(address, False, bytes([access.register])), Message(address, True, bytes(1))

    def _write(self, access: Access) -> tuple[Message, ...]:
        writes = [(access.register, access.byte)]
        if self._follower.is_reset(access):
            held = {field.address for field, _ in self._held}
            writes += [(each.address, each.default) for each in self._chip if each.address in held]
        return tuple(
            Message(self._chip.bus_address, False, bytes([register, self._holding(register, byte)]))
            for register, byte in writes
        )

    def _holding(self, register: int, byte: int) -> int:
        for field, code in self._held:
            if field.address == register:
                byte = field.insert(byte, code)
        return byte

    def _shift_s(self, first_s: float) -> float:
        """Whole frames, so that each write keeps its place in the picture."""
        if 0 <= first_s <= LONGEST_WAIT_S:
            return 0.0
        frame_s = self._board.mode.frame_s
        note = (
            f"The traffic starts at {first_s:.3f} s, and is moved by whole frames into the first."
        )
        self._board.log.record(ASSUMED, note, note)
        return -math.floor(first_s / frame_s) * frame_s
