# SPDX-License-Identifier: MIT
"""The job as a careful Pillow user writes it: pillow_convert.py WxH RRGGBB,... OUT_DIR IMAGE..."""

import os
import sys

from PIL import Image, ImageOps


def main(size_text: str, inks: str, folder: str, *paths: str) -> None:
    Image.MAX_IMAGE_PIXELS = None
    width, height = map(int, size_text.split("x"))
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes.fromhex(inks.replace(",", "")))
    for path in paths:
        with Image.open(path) as source:
            source.draft("RGB", (width, height))
            picture = source.convert("RGB")
        if (picture.width > picture.height) != (width > height):
            picture = picture.transpose(Image.ROTATE_270)
        if picture.size != (width, height):
            picture = ImageOps.fit(picture, (width, height), Image.LANCZOS)
        with open(os.path.join(folder, os.path.basename(path) + ".bin"), "wb") as output:
            output.write(picture.quantize(palette=palette).tobytes("raw", "P;2"))


if __name__ == "__main__":
    main(*sys.argv[1:])
