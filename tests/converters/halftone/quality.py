# SPDX-License-Identifier: MIT
"""Prints the table of scores in docs/dithering.md, which describes the measure.

Run from the top of the checkout, after make. Needs Debian's python3-skimage.
"""
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import skimage
from PIL import Image, ImageOps
from scipy import ndimage, spatial

Array = Any

PHOTOS = ["astronaut", "coffee", "chelsea", "motorcycle_left"]
SIZE = (480, 340)
EYE_SIGMA_PIXELS = 1.5
METHODS = "best auto floyd-steinberg burkes atkinson stucki sierra jarvis bayer blue-noise".split()

# For each panel, the real colour of each nominal one; black and white come first.
PANELS = {
    "GDEM133T91": {"000000": "2c2c2c", "ffffff": "a3a3a3"},
    "GDEM0213U23": {"000000": "222222", "ffffff": "9e9e9e", "ff0000": "7d2420"},
    "GDEY133F91": {"000000": "0a070e", "ffffff": "adb2ae", "ffff00": "ac8000", "ff0000": "55180e"},
}
XYZ_FROM_RGB = skimage.color.colorconv.xyz_from_rgb


def light_of(codes: Array) -> Array:
    return skimage.color.rgb2xyz(np.asarray(codes, np.uint8)) @ np.linalg.inv(XYZ_FROM_RGB).T


def lab_of(light: Array) -> Array:
    return skimage.color.xyz2lab(light @ XYZ_FROM_RGB.T)


def as_seen(light: Array) -> Array:
    return lab_of(ndimage.gaussian_filter(light, [EYE_SIGMA_PIXELS, EYE_SIGMA_PIXELS, 0]))


def unavoidable_error(goal: Array, inks: Array) -> float:
    """The mean distance from the goal to the nearest of some 60,000 evenly spread mixes."""
    if len(inks) == 2:
        return 0.0
    shares = np.linspace(0, 1, 400 if len(inks) == 3 else 71)
    grid = np.stack(np.meshgrid(*[shares] * (len(inks) - 1)), -1).reshape(-1, len(inks) - 1)
    mixes = inks[0] + grid[grid.sum(1) < 1 + 1e-9] @ (inks[1:] - inks[0])
    tree = spatial.KDTree(lab_of(mixes), compact_nodes=False, balanced_tree=False)
    return float(tree.query(goal[::5, ::5])[0].mean())


def scores(source: Path, panel: str) -> list[float]:
    """One for each method."""
    inks = light_of([list(bytes.fromhex(real)) for real in PANELS[panel].values()])
    inks /= inks[1]
    light = light_of(Image.open(source))
    if len(inks) == 2:
        light = light @ XYZ_FROM_RGB[1][:, None]
    goal = as_seen(inks[0] + light * (1 - inks[0]))
    unavoidable = unavoidable_error(goal, inks)

    results = []
    output = source.with_name("inks.png")
    for method in METHODS:
        options = ["-p", panel, "--size", "source", "--dither", method]
        subprocess.run(["build/epd-convert", *options, source, "-o", output], check=True)
        pixels = np.asarray(Image.open(output).convert("RGB"))
        shown = np.zeros(pixels.shape)
        for nominal, ink in zip(PANELS[panel], inks):
            shown[(pixels == list(bytes.fromhex(nominal))).all(-1)] = ink
        results.append(skimage.color.deltaE_cie76(as_seen(shown), goal).mean() - unavoidable)
    return results


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sources = [Path(folder, f"{name}.png") for name in PHOTOS]
        for source in sources:
            photo = Image.open(Path(skimage.__file__).parent / "data" / source.name)
            pixels = np.asarray(ImageOps.fit(photo.convert("RGB"), SIZE, Image.LANCZOS))
            Image.fromarray(pixels).save(source)
        columns = [np.mean([scores(source, panel) for source in sources], 0) for panel in PANELS]
    print("| Method |", " | ".join(PANELS), "|")
    print("|---" * (len(PANELS) + 1) + "|")
    for method, row in zip(METHODS, zip(*columns)):
        print(f"| `{method}` |", " | ".join(f"{score:.2f}" for score in row), "|")


if __name__ == "__main__":
    main()
