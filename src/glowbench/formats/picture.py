"""Pictures and animated pictures in, and PNG and JPEG out, through Pillow."""

import io
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageFile, UnidentifiedImageError

from glowbench.core.arrays import Bytes, Codes, Picture
from glowbench.core.errors import InputError, located
from glowbench.formats.output import replacing
from glowbench.formats.pixels import SIZE_LIMIT, Frame, as_picture, check_size
from glowbench.formats.suffixes import PICTURE_SUFFIXES

# Named one by one, because Pillow would hand some others to outside programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "AVIF", "PPM", "QOI", "PCX", "ICO", "TGA")
_ANIMATED_FORMATS = ("GIF", "PNG", "WEBP", "AVIF")
_SHORTEST_HOLD_MS, _USUAL_HOLD_MS = 11, 100
"""Browsers show a frame with a shorter delay for the usual time, and files rely on that."""
# For each EXIF orientation: whether to mirror, then the quarter turns anticlockwise.
_UPRIGHT = {2: (1, 0), 3: (0, 2), 4: (1, 2), 5: (1, 1), 6: (0, 3), 7: (1, 3), 8: (0, 1)}


class NotAPictureError(InputError):
    """The file is in no picture format, though it may be something else that we read."""


def frame_count(path: Path) -> int:
    """1 for a still picture. A TIFF's other pages and a JPEG's previews do not count."""
    with _opened(path) as image:
        return getattr(image, "n_frames", 1) if image.format in _ANIMATED_FORMATS else 1


def read_picture(path: Path) -> Picture:
    """The picture upright, and over black where it is transparent."""
    with _opened(path) as image:
        samples = _deep_colour(image, path) if _has_deep_colour(image) else _samples(image)
        # Pillow turns a TIFF as it loads it, and then drops the tag.
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
        mirror, turns = _UPRIGHT.get(orientation, (0, 0))
    return as_picture(np.rot90(samples[:, ::-1] if mirror else samples, turns))


def read_animation(path: Path) -> Generator[Frame, None, None]:
    with _opened(path) as image:
        for index in range(getattr(image, "n_frames", 1)):
            image.seek(index)
            check_size(*image.size)
            picture = as_picture(_samples(image))
            hold_ms = round(image.info.get("duration", 0))
            hold_ms = hold_ms if hold_ms >= _SHORTEST_HOLD_MS else _USUAL_HOLD_MS
            yield Frame(picture, Fraction(hold_ms, 1000))


def write_picture(path: Path, picture: Bytes) -> None:
    # Through memory, because on a nearly full disk Pillow overlooks a short write.
    encoded = io.BytesIO()
    if path.suffix.lower() == ".png":
        Image.fromarray(picture).save(encoded, "PNG", compress_level=3)
    else:
        # Subsampled chroma would smear the mask's stripes.
        Image.fromarray(picture).save(encoded, "JPEG", quality=95, subsampling=0)
    with replacing(path, PICTURE_SUFFIXES) as draft:
        draft.write_bytes(encoded.getbuffer())


@contextmanager
def _opened(path: Path) -> Iterator[ImageFile.ImageFile]:
    Image.init()
    # Pillow warns of odd metadata, which does not change the pixels.
    warnings.filterwarnings("ignore", module=r"PIL\.")
    try:
        with Image.open(path, formats=[name for name in _FORMATS if name in Image.OPEN]) as image:
            with located(path):
                check_size(*image.size)
            yield image
    except InputError:
        raise
    except UnidentifiedImageError:
        raise NotAPictureError(f"{path}: not a picture, or its header is damaged") from None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: past {SIZE_LIMIT}; scale it down first") from None
    except Exception as error:  # Decoders report damage with many unrelated types.
        if isinstance(error, OSError) and error.filename:
            raise InputError(f"{path}: {error.strerror}") from None
        raise InputError(f"{path}: the picture is damaged or cut short ({error})") from None


def _samples(image: Image.Image) -> Picture:
    if image.mode[0] not in "IF":
        mode = "RGBA" if image.has_transparency_data else "RGB"
        return np.asarray(image if image.mode == mode else image.convert(mode))
    grey = np.asarray(image)
    if image.mode == "F":
        grey = np.rint(np.nan_to_num(grey).clip(0, 1) * 65535)
    elif "transparency" in image.info:
        grey = np.where(grey == image.info["transparency"], 0, grey)
    codes: Codes = grey.clip(0, 65535).astype(np.uint16)
    return np.broadcast_to(codes[..., np.newaxis], (*grey.shape, 3))


def _has_deep_colour(image: ImageFile.ImageFile) -> bool:
    if image.mode not in ("RGB", "RGBA") or not image.tile:
        return False
    layout = image.tile[0].args
    if image.format == "PPM":
        return image.tile[0].codec_name != "raw" and isinstance(layout, tuple) and layout[-1] > 255
    return image.format in ("PNG", "TIFF") and ";16" in str(layout)


def _deep_colour(image: ImageFile.ImageFile, path: Path) -> Picture:
    """Pillow keeps only the high byte of 16-bit colour, so FFmpeg decodes it."""
    import av

    decoder = av.CodecContext.create(str(image.format).lower(), "r")
    assert isinstance(decoder, av.VideoCodecContext)
    try:
        frame, *_ = decoder.decode(av.Packet(path.read_bytes())) + decoder.decode(None)
    except av.error.PatchWelcomeError:
        return _samples(image)
    if image.format == "PNG":
        # FFmpeg forgives missing rows, and Pillow does not.
        image.load()
    has_alpha = any(component.is_alpha for component in frame.format.components)
    return np.asarray(frame.to_ndarray(format="rgba64le" if has_alpha else "rgb48le"), np.uint16)
