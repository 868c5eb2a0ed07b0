# SPDX-License-Identifier: MIT
"""The job as a careful Pillow user writes it: pillow_convert.py WxH RRGGBB,... OUT_DIR IMAGE..."""

import io
import os
import sys

from PIL import Image, ImageOps


def in_srgb(source: Image.Image) -> Image.Image:
    picture = source.convert("RGB")
    if "icc_profile" not in source.info:
        return picture
    from PIL import ImageCms  # only here, since importing it takes time

    profile = io.BytesIO(source.info["icc_profile"])
    return ImageCms.profileToProfile(picture, profile, ImageCms.createProfile("sRGB"))


def main(size_text: str, inks: str, folder: str, *paths: str) -> None:
    Image.MAX_IMAGE_PIXELS = None
    width, height = map(int, size_text.split("x"))
    palette = Image.new("P", (1, 1))
    palette.putpalette(bytes.fromhex(inks.replace(",", "")))
    packing = {2: "P;1", 3: "P;2", 4: "P;2"}.get(inks.count(",") + 1, "P;4")
    for path in paths:
        with Image.open(path) as source:
            source.draft("RGB", (width, height))
            picture = in_srgb(ImageOps.exif_transpose(source) if "exif" in source.info else source)
        if (picture.width > picture.height) != (width > height):
            picture = picture.transpose(Image.ROTATE_270)
        if picture.size != (width, height):
            picture = ImageOps.fit(picture, (width, height), Image.LANCZOS)
        with open(os.path.join(folder, os.path.basename(path) + ".bin"), "wb") as output:
            output.write(picture.quantize(palette=palette).tobytes("raw", packing))


if __name__ == "__main__":
    main(*sys.argv[1:])
