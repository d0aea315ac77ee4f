"""A photograph of the tube: its dots, their glow in the glass and the room's light, in sRGB."""

import numpy as np
from scipy.special import ndtr

from glowbench.core.arrays import Bytes, Floats, Singles
from glowbench.tubes.vfd import kernels, scene
from glowbench.tubes.vfd.parts import ROWS, CameraParts, TubeParts

_PHOSPHOR = (0.06, 1.0, 0.62)
"""ZnO:Zn in linear sRGB: x 0.24, y 0.41 (Noritake APN301), deepened by a blue-green filter."""
_ROOM, _EMBER = (0.86, 0.97, 1.0), (1.0, 0.2, 0.03)
_WHITE_CD_M2 = 180.0
_EMBER_CD_M2, _EMBER_EXPONENT = 14.0, 8
"""A filament at its rated voltage is barely red."""
_GLOWS = ((0.22, 0.13), (0.8, 0.1), (3.0, 0.07))
"""The radius in mm and the share of the light, for each haze around a dot."""
_DEFAULT_WIDTH_PX = 1920
_TONE_STEPS, _TONE_RANGE = 1 << 15, 8.0


class Camera:
    """Slow to set up, and then quick for any light and any filament voltage."""

    def __init__(
        self, tube: TubeParts, parts: CameraParts, size: tuple[int, int] | None = None
    ) -> None:
        self.tube, self.parts = tube, parts
        width_mm, height_mm = scene.extent_mm(tube.characters)
        width, height = size or size_for_width(tube, _DEFAULT_WIDTH_PX)
        pixel_mm = max(width_mm / width, height_mm / height) / parts.zoom
        x_mm = (np.arange(width) - (width - 1) / 2) * pixel_mm + (parts.x - 0.5) * width_mm
        y_mm = (np.arange(height) - (height - 1) / 2) * pixel_mm
        columns_mm, rows_mm = scene.dot_centres_mm(tube.characters)

        # Dots and Gaussian hazes are both separable, so each is a profile across and one down.
        radii_mm = [np.hypot(0.4 * pixel_mm, 0.012), *(radius for radius, _ in _GLOWS)]
        shares = [1.0, *(share for _, share in _GLOWS)]
        across = np.stack([_spread(columns_mm, x_mm, radius) for radius in radii_mm])
        self._across = across * np.array(shares, np.float32)[:, None, None]
        self._down = np.stack([_spread(rows_mm, y_mm, radius) for radius in radii_mm])
        dots = np.outer(self._down[0].sum(axis=0), across[0].sum(axis=0))
        drawn = scene.draw(tube.characters, x_mm, y_mm, pixel_mm, dots)

        room = drawn.reflectance * parts.room_lux / np.pi
        planes = np.stack([drawn.clear, drawn.scatter, room, drawn.filaments], axis=1)
        steps_per_cd_m2 = parts.exposure / _WHITE_CD_M2 * _TONE_STEPS / _TONE_RANGE
        self._planes = (planes * steps_per_cd_m2).clip(min=0).astype(np.float32)
        self._tones = _tone_curve()

    def photograph(self, light: Floats, filament_v: float) -> Bytes:
        """From luminance by character, row and column, to uint8 (height, width, 3)."""
        cells = light.transpose(1, 0, 2).reshape(ROWS, -1).astype(np.float32)
        # Not a matrix product: BLAS's threads cost far more than so small a sum.
        rows = np.einsum("rc,bcx->brx", cells, self._across)
        ember_cd_m2 = _EMBER_CD_M2 * (filament_v / self.tube.filament_v) ** _EMBER_EXPONENT
        colours = np.array([_PHOSPHOR, _ROOM, np.multiply(_EMBER, ember_cd_m2)], np.float32)
        height, _, width = self._planes.shape
        picture, line = np.empty((height, width, 3), np.uint8), np.empty((2, width), np.float32)
        kernels.expose(rows, self._down, self._planes, colours, self._tones, line, picture)
        return picture


def size_for_width(tube: TubeParts, width_px: int) -> tuple[int, int]:
    """The size that just takes in the tube. Its height is even, as films need."""
    width_mm, height_mm = scene.extent_mm(tube.characters)
    return width_px, 2 * round(width_px * height_mm / width_mm / 2)


def _spread(centres_mm: Floats, pixels_mm: Floats, radius_mm: float) -> Singles:
    """For each dot, its profile across the pixels under a Gaussian blur."""
    offsets_mm, half_mm = abs(np.subtract.outer(centres_mm, pixels_mm)), scene.DOT_SIDE / 2
    profile = ndtr((half_mm - offsets_mm) / radius_mm) - ndtr((-half_mm - offsets_mm) / radius_mm)
    # Vanishingly small tails would slow the arithmetic.
    return np.asarray(profile.round(7), np.float32)


def _tone_curve() -> Bytes:
    """A film's soft shoulder, then the sRGB curve."""
    linear = 1 - np.exp(-np.linspace(0, _TONE_RANGE, _TONE_STEPS))
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return np.asarray(np.rint(255 * encoded), np.uint8)
