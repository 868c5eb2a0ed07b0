# SPDX-License-Identifier: MIT
"""The benchmark's inputs. Each is made once, the same every time, and kept in the build folder."""

import random
from pathlib import Path
from typing import Any

from PIL import Image, ImageChops, ImageDraw, ImageFont, ImageOps

PHOTO = "/usr/lib/python3/dist-packages/skimage/data/motorcycle_left.png"
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf"
CAMERA_SIZE = (4000, 3000)
GRAIN_LEVELS = 7
JPEG_QUALITY = 90
LABEL_SIZE = (250, 122)


def grainy_photo(size: tuple[int, int]) -> Any:
    """Without a sensor's grain an enlarged photo would decode faster than a real one."""
    photo = ImageOps.fit(Image.open(PHOTO).convert("RGB"), size, Image.LANCZOS)
    noise = Image.frombytes("L", size, random.Random(1).randbytes(size[0] * size[1]))
    grain = noise.point(lambda level: level % GRAIN_LEVELS).convert("RGB")
    return ImageChops.add(photo, grain, offset=-(GRAIN_LEVELS // 2))


def photo(folder: Path, size: tuple[int, int], extension: str) -> Path:
    """Beyond CAMERA_SIZE the photo is tiled, so that each pixel costs the same to decode."""
    path = folder / f"photo-{size[0]}x{size[1]}.{extension}"
    if path.exists():
        return path
    tile = grainy_photo(min(size, CAMERA_SIZE))
    picture = Image.new("RGB", size)
    for top in range(0, size[1], tile.height):
        for left in range(0, size[0], tile.width):
            # Shifted, or PNG would code each tile as a copy of its neighbour.
            picture.paste(ImageChops.offset(tile, 0, left // 7), (left, top))
    unfinished = folder / f"unfinished.{extension}"
    picture.save(unfinished, quality=JPEG_QUALITY)
    return unfinished.replace(path)


def label(folder: Path, number: int) -> Path:
    """A shelf label: soft-edged text, a red band and a barcode."""
    path = folder / f"label-{number:04}.png"
    if path.exists():
        return path
    chance = random.Random(number)
    picture = Image.new("RGB", LABEL_SIZE, "white")
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 0, LABEL_SIZE[0], 30), "red")
    pen.text((8, 4), f"Article {number}", "white", ImageFont.truetype(FONT, 20))
    price = f"EUR {chance.randrange(10000) / 100:.2f}"
    pen.text((8, 36), price, "black", ImageFont.truetype(FONT, 32))
    for left in range(8, 240, 4):
        pen.rectangle((left, 80, left + chance.randrange(3), 115), "black")
    picture.save(path)
    return path


def palette(folder: Path, inks: str, size: tuple[int, int]) -> Path:
    """The inks as a picture, which is how ImageMagick and ffmpeg take them."""
    path = folder / f"palette-{inks.replace(',', '-')}.png"
    colours = [tuple(bytes.fromhex(ink)) for ink in inks.split(",")]
    picture = Image.new("RGB", size)
    picture.putdata([colours[i % len(colours)] for i in range(size[0] * size[1])])
    picture.save(path)
    return path
