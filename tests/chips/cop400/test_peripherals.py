"""The serial port, the other ports, the timer, HALT, IT, the interrupt and reset."""

import pytest
from support.cop import chip, rules, steps

from glowbench.chips.cop400 import pins
from glowbench.chips.cop400.pins import Outputs


def hold(cop, port, levels):
    """One level a cycle."""
    for level in levels:
        cop.drive(**{port: int(level)})
        cop.run(1)


def test_sk_pulses_from_reset_in_the_second_half_of_each_cycle():
    assert list(chip("").run(2)) == [(1, pins.SK), (2, 0), (3, pins.SK), (4, 0)]


def test_a_byte_leaves_high_bit_first_with_one_pulse_a_bit():
    # XAS with A = 1010 in cycle 0, with 0011 in cycle 4, and with C = 0 in cycle 8.
    cop = chip("4F 00 53 44 4F 00 32 44 4F", a=0b1010, c=1, en=8, skl=0)
    rises = [(half, word & pins.SO) for half, word in cop.run(20) if word & pins.SK]
    assert rises == list(zip(range(3, 19, 2), [1, 0, 1, 0, 0, 0, 1, 1], strict=True))


def test_xas_receives_the_four_samples_since_the_last():
    cop = chip("4F 44 44 44 4F")
    hold(cop, "si", "01101")
    assert cop.a == 0b1101


@pytest.mark.parametrize(("en", "so", "sk"), [(0, 0, 0), (8, 1, 0), (1, 0, 1), (9, 1, 1)])
def test_so_and_sk_between_cycles(en, so, sk):
    outputs = Outputs.of(chip("", en=en, sio=8).pins)
    assert (outputs.so, outputs.sk) == (so, sk)
    assert not chip("", en=en, skl=0).run(5, record=pins.SK)


@pytest.mark.parametrize(
    ("levels", "count"), [("1100", 15), ("110", 0), ("0100", 0), ("1101100", 15), ("11001100", 14)]
)
def test_the_counter_needs_two_cycles_high_and_two_low(levels, count):
    cop = chip("", en=1)
    hold(cop, "si", levels)
    assert cop.sio == count


def test_ports_change_as_an_instruction_ends_and_lei_half_a_cycle_sooner():
    cop = chip("33 55 33 3E 33 64 33 3C 33 60", skl=0, bd=3, a=1, m=2, q=0x77)
    changes = [(half, Outputs.of(word)) for half, word in cop.run(10)]
    assert [(half, each.g, each.d, each.l) for half, each in changes] == [
        (4, 5, 0, None),
        (8, 5, 3, None),
        (11, 5, 3, 0x77),
        (16, 5, 3, 0x12),
        (19, 5, 3, None),
    ]


def test_inputs_are_read_from_the_pins_in_the_last_cycle():
    cop = chip("33 28 33 2A 33 2E 33 2E", g=0b0110, q=0xF0)
    hold(cop, "inputs", "39")
    assert cop.a == 9
    hold(cop, "g", "03")
    assert cop.a == 0b0010
    hold(cop, "l", [0, 0x5A])
    assert (cop.ram[0, 0], cop.a) == (5, 10)
    cop.en = 4
    hold(cop, "l", [0xFF, 0xFF])
    assert (cop.ram[0, 0], cop.a) == (15, 0)


@pytest.mark.parametrize(
    ("levels", "latched"), [("1000", 0b0001), ("8800", 0b1000), ("9099", 0), ("6000", 0)]
)
def test_inil_reads_falls_that_lasted_two_cycles_once(levels, latched):
    cop = chip("44 44 44 33 29 33 29")
    hold(cop, "inputs", levels)
    cop.step()
    assert cop.a == latched | 0b0100
    hold(cop, "cko", "00")
    assert cop.a == 0


def test_skt_skips_once_in_1024_cycles():
    cop = chip("41 C0 44 C0")
    arrivals = []
    for _ in range(3):
        cop.run(2000, breakpoints=[2])
        arrivals.append(cop.cycles)
    assert arrivals == [1026, 2050, 3074]


def test_it_waits_for_the_timer_with_the_serial_port_still():
    cop = chip("33 39 33 5F", sio=1)
    cop.step()
    assert len(cop.run(1021)) == 0
    assert (cop.idle, cop.sio, cop.t) == (True, 4, 255)
    cop.run(5000, until=pins.G)
    assert (cop.cycles, cop.idle, cop.timer_overflow) == (1026, False, 1)


def test_halt_stops_everything_until_reset():
    cop = chip("33 38")
    cop.step()
    assert len(cop.run(10**12)) == 0
    assert (cop.halted, cop.pc, cop.t, cop.cycles) == (True, 2, 0, 10**12 + 2)
    cop.reset()
    assert (cop.halted, cop.pc) == (False, 0)


def test_cko_halts_and_restarts_only_with_the_mask_option():
    plain, optioned = chip("33 38"), chip("33 38", cko_halts=True)
    for cop in plain, optioned:
        hold(cop, "cko", "0100")
    assert (plain.pc, optioned.pc) == (2, 3)


def test_the_interrupt_calls_0ff_and_disables_itself():
    cop = chip({0x100: "48"}, en=2)
    hold(cop, "inputs", "200")
    assert (cop.pc, cop.stack[0], cop.en) == (0xFF, 3, 0)
    assert steps(cop, 2) == [0x100, 3]
    hold(cop, "inputs", "2000")
    assert (cop.pc, cop.cycles, rules(cop)) == (7, 9, [])


def test_a_one_cycle_dip_is_no_interrupt():
    cop = chip("", en=2)
    hold(cop, "inputs", "2022")
    assert cop.pc == 4


def test_a_fall_before_lei_is_forgotten():
    cop = chip("44 44 44 33 62")
    hold(cop, "inputs", "20000000")
    assert cop.pc == 8


@pytest.mark.parametrize(
    ("code", "addresses"), [("C3 60 05 BF", [5, 6, 0xFF]), ("08 18 33 81", [4, 6, 0xFF])]
)
def test_the_interrupt_waits_for_transfers_and_lbi_chains(code, addresses):
    cop = chip("44 44" + code, en=2)
    hold(cop, "inputs", "200")
    assert steps(cop, 3) == addresses
    assert cop.stack[0] == 7


def test_lei_withdraws_a_request_that_is_still_waiting():
    cop = chip("44 44 C3 C4 C5 C6 C7 33 60", en=2)
    hold(cop, "inputs", "2")
    cop.drive(inputs=0)
    cop.run(12)
    assert (cop.pc, cop.stack[0]) == (13, 0)


def test_a_pending_skip_is_set_aside_until_the_first_return():
    cop = chip({2: "20 5F 80", 0x80: "48", 0x100: "48"}, en=2, c=1)
    hold(cop, "inputs", "200")
    assert (cop.pc, cop.skipping) == (0xFF, False)
    assert (steps(cop, 2), cop.skipping) == ([0x100, 3], True)
    assert (steps(cop, 3), cop.skipping, cop.a) == ([4, 0x80, 5], False, 0)


def test_an_interrupt_needs_a_nop_and_a_free_level():
    cop = chip({0xFF: "00"}, en=2, stack=(1, 2, 3))
    hold(cop, "inputs", "200")
    assert rules(cop) == ["cop400.stack-overflow", "cop400.interrupt-vector"]


def test_reset_clears_the_registers_and_ports_but_not_the_data():
    cleared = {"pc": 9, "a": 1, "c": 1, "br": 1, "bd": 1, "d": 1, "g": 1, "en": 5, "t": 9, "il": 9}
    cop = chip("", skl=0, q=0x5A, sio=3, m=7, stack=(1, 2, 3), **cleared)
    cop.step()
    cop.reset()
    assert {getattr(cop, name) for name in cleared} == {0}
    assert (cop.skl, cop.q, cop.sio, cop.ram[1, 1], cop.stack) == (1, 0x5A, 3, 7, (1, 2, 3))
    assert next(iter(cop.run(1))) == (2, 0)
