"""Measures the LM1229 under its sheet's test conditions."""

from glowbench.chips.lm1229.characteristics import ROWS
from glowbench.chips.lm1229.model import Lm1229
from glowbench.instruments.verify import lm1229_deflection, lm1229_video
from glowbench.instruments.verify.lm1229_bench import Bench, Model
from glowbench.instruments.verify.preamp import run_procedures
from glowbench.instruments.verify.results import Result


def verify(model: Model = Lm1229) -> list[Result]:
    procedures = (*lm1229_video.PROCEDURES, *lm1229_deflection.PROCEDURES)
    return run_procedures("lm1229", ROWS, Bench(model), *procedures)
