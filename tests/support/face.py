"""Pictures to send to a board, and measurements of what comes back."""

import numpy as np

from glowbench.video.patterns import draw_pattern


def pattern(board, name):
    return draw_pattern(name, board.mode.h_active, board.mode.v_active)


def flat(board, colour):
    return np.full((board.mode.v_active, board.mode.h_active, 3), colour, np.uint8)


def settled(board, picture):
    picture = pattern(board, picture) if isinstance(picture, str) else picture
    board.settle(picture)
    return board.show(picture)


def linear(picture):
    coded = picture / 255
    return np.where(coded > 0.04045, ((coded + 0.055) / 1.055) ** 2.4, coded / 12.92)


def middle(picture):
    height, width = picture.shape[:2]
    patch = picture[height * 2 // 5 : height * 3 // 5, width * 2 // 5 : width * 3 // 5]
    return patch.mean(axis=(0, 1))


def edges(profile):
    """Where a lit band starts and stops, at half its height, to a fraction of a pixel."""
    half = np.median(profile[profile > profile.max() / 2]) / 2
    first, last = np.flatnonzero(profile > half)[[0, -1]]
    return (
        first + 0.5 - (profile[first] - half) / (profile[first] - profile[first - 1]),
        last + 0.5 + (profile[last] - half) / (profile[last] - profile[last + 1]),
    )


def rules(board):
    return {finding.rule for finding in board.findings}
