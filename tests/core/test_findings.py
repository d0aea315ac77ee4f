from glowbench.core.findings import Findings, Rule
from glowbench.core.time import Clock

RULE = Rule("chip.rule", "warning", "Table 1", "")


def test_repeats_are_counted_and_keep_the_first_time_and_message():
    findings = Findings()
    for message, subject in [("first", 1), ("again", 1), ("other", 2)]:
        findings.clock.advance(0.5)
        findings.record(RULE, message, subject)
    assert [(each.message, each.time_s, each.count) for each in findings] == [
        ("first", 0.5, 2),
        ("other", 1.5, 1),
    ]


def test_time_neither_drifts_nor_runs_backwards():
    clock = Clock()
    for _ in range(10_000):
        clock.advance(0.1)
    clock.advance_to(5.0)
    assert clock.now_s == 1000.0
