"""Sums each dot's light over the stretches of time in which no electrode switches."""

from glowbench.core.arrays import Floats, Integers
from glowbench.core.jit import kernel


@kernel
def _light_so_far(totals: Floats, turns: float) -> float:
    """`totals` is the running total of light over one turn of the filament's phase."""
    whole = int(turns)
    place = (turns - whole) * (len(totals) - 1)
    step = int(place)
    return float(
        whole * totals[-1] + totals[step] + (place - step) * (totals[step + 1] - totals[step])
    )


@kernel
def _light_between(totals: Floats, start_turns: float, stop_turns: float) -> float:
    skipped = int(start_turns)
    return _light_so_far(totals, stop_turns - skipped) - _light_so_far(
        totals, start_turns - skipped
    )


@kernel
def flash(totals: Floats, start_turns: Floats, stop_turns: Floats, light: Floats) -> None:
    """One dot's light in each of these stretches."""
    for index in range(len(light)):
        light[index] = _light_between(totals, start_turns[index], stop_turns[index])


@kernel
def shine(
    totals: Floats, leaky: int, turns: Floats, grids: Integers, anodes: Integers, light: Floats
) -> None:
    """Add to `light`, which is (character, dot). `turns` holds the stretches' edges.

    `totals` is (character, grid on, anode on, phase). `leaky` has a bit for each character whose
    grid does not cut it off.
    """
    for index in range(len(grids)):
        start, stop = turns[index], turns[index + 1]
        conducting = grids[index] | leaky
        for character in range(len(light)):
            if not conducting >> character:
                break
            if conducting >> character & 1:
                under_grid = totals[character, grids[index] >> character & 1]
                dark = _light_between(under_grid[0], start, stop)
                lit = _light_between(under_grid[1], start, stop)
                for dot in range(light.shape[1]):
                    light[character, dot] += lit if anodes[index] >> dot & 1 else dark
