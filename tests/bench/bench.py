# SPDX-License-Identifier: MIT
"""epd-convert beside its peers, as the Results of docs/performance.md: bench.py BUILD [JOB...]"""

import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import inputs
from measure import Result, measure

OURS, ONE_CORE, FLOOR = "epd-convert", "with `-j1`", "floor"
PILLOW, MAGICK, FFMPEG = "Pillow", "ImageMagick", "ffmpeg"
TOOLS = [OURS, ONE_CORE, FLOOR, PILLOW, MAGICK, FFMPEG]
TEN_CAMERAS = (12640, 9480)
LABEL_COUNT = 1000
FFMPEG_PALETTE_SIZE = (16, 16)

Commands = dict[str, list[str]]
Results = dict[str, dict[str, Result]]


@dataclass
class Panel:
    name: str
    width: int
    height: int
    inks: str


LARGE = Panel("GDEY133F91", 960, 680, "000000,ffffff,ffff00,ff0000")
MONO = Panel("GDEY075T7", 800, 480, "000000,ffffff")
SIX = Panel("GDEP073E01", 800, 480, "000000,ffffff,ffff00,ff0000,0000ff,00ff00")
SHELF = Panel("GDEM0213U23", 122, 250, "000000,ffffff,ff0000")


class Jobs:
    """For each job, the command with which each tool does it."""

    def __init__(self, build: Path) -> None:
        self.program = str(build / "epd-convert")
        self.png_floor = str(build / "bench" / "png-floor")
        self.inputs = build / "bench" / "inputs"
        self.outputs = build / "bench" / "outputs"
        self.inputs.mkdir(parents=True, exist_ok=True)
        self.outputs.mkdir(parents=True, exist_ok=True)

    def ours_and_pillow(self, panel: Panel, paths: list[Path], *options: str) -> Commands:
        names = [str(path) for path in paths]
        output = f"{self.outputs}/{'one.bin' if len(paths) == 1 else ''}"
        script = str(Path(__file__).with_name("pillow_convert.py"))
        size = f"{panel.width}x{panel.height}"
        ours = [self.program, "-p", panel.name, "--fit", "cover", "-o", output, *options, *names]
        return {
            OURS: ours,
            ONE_CORE: [*ours, "-j1"],
            PILLOW: [sys.executable, script, size, panel.inks, str(self.outputs), *names],
        }

    def everyone(self, panel: Panel, path: Path) -> Commands:
        size = f"{panel.width}x{panel.height}"
        palette = inputs.palette(self.inputs, panel.inks, FFMPEG_PALETTE_SIZE)
        turn = panel.height > panel.width
        graph = (
            f"[0]{'transpose=clock,' if turn else ''}"
            f"scale={size}:force_original_aspect_ratio=increase:flags=lanczos,"
            f"crop={panel.width}:{panel.height}[fitted];"
            "[fitted][1]paletteuse=dither=floyd_steinberg"
        )
        return self.ours_and_pillow(panel, [path]) | {
            MAGICK: ["convert", "-define", f"jpeg:size={size}", str(path)]
            + (["-rotate", "90"] if turn else [])
            + ["-resize", f"{size}^", "-gravity", "center", "-extent", size]
            + ["-dither", "FloydSteinberg", "-remap", str(palette)]
            + ["-depth", "2", f"gray:{self.outputs}/magick.bin"],
            FFMPEG: ["ffmpeg", "-nostdin", "-v", "error", "-y", "-i", str(path), "-i", str(palette)]
            + ["-lavfi", graph, "-f", "rawvideo", f"{self.outputs}/ffmpeg.bin"],
        }

    def floor(self, path: Path, jpeg_scale: str) -> Commands:
        decoder = ["djpeg", "-scale", jpeg_scale] if path.suffix == ".jpg" else [self.png_floor]
        return {FLOOR: [*decoder, str(path)]}

    def photo(self, size: tuple[int, int], extension: str) -> Commands:
        path = inputs.photo(self.inputs, size, extension)
        return self.everyone(LARGE, path) | self.floor(path, "1/4")

    def large_photo(self, size: tuple[int, int], extension: str) -> Commands:
        path = inputs.photo(self.inputs, size, extension)
        return {OURS: self.ours_and_pillow(LARGE, [path])[OURS]} | self.floor(path, "1/8")

    def phone_photo(self) -> Commands:
        path = inputs.phone_photo(self.inputs)
        return self.ours_and_pillow(LARGE, [path]) | self.floor(path, "1/4")

    def screenful(self, *options: str) -> Commands:
        path = inputs.photo(self.inputs, (LARGE.width, LARGE.height), "png")
        return self.ours_and_pillow(LARGE, [path], *options)

    def preview(self) -> Commands:
        return self.screenful("--preview", str(self.outputs / "preview.png"))

    def dashboard(self, panel: Panel) -> Commands:
        return self.ours_and_pillow(panel, [inputs.dashboard(self.inputs)])

    def label(self) -> Commands:
        commands = self.everyone(SHELF, inputs.label(self.inputs, 0))
        return commands | {FLOOR: [self.program, "--version"]}

    def labels(self) -> Commands:
        paths = [inputs.label(self.inputs, number) for number in range(LABEL_COUNT)]
        return self.ours_and_pillow(SHELF, paths)


JOBS: dict[str, tuple[str, Callable[[Jobs], Commands]]] = {
    "jpeg": ("12 MP JPEG", lambda jobs: jobs.photo(inputs.CAMERA_SIZE, "jpg")),
    "phone": ("12 MP JPEG, turned, Display P3", Jobs.phone_photo),
    "png": ("960x680 PNG", lambda jobs: jobs.photo((LARGE.width, LARGE.height), "png")),
    "preview": ("960x680 PNG, `--preview`", Jobs.preview),
    "best": ("960x680 PNG, `--dither best`", lambda jobs: jobs.screenful("--dither", "best")),
    "mono": ("800x480 dashboard, two inks", lambda jobs: jobs.dashboard(MONO)),
    "six": ("800x480 dashboard, six inks", lambda jobs: jobs.dashboard(SIX)),
    "label": ("one label", Jobs.label),
    "labels": (f"{LABEL_COUNT} labels", Jobs.labels),
    "large-png": ("12 MP PNG", lambda jobs: jobs.large_photo(inputs.CAMERA_SIZE, "png")),
    "huge-jpeg": ("120 MP JPEG", lambda jobs: jobs.large_photo(TEN_CAMERAS, "jpg")),
    "huge-png": ("120 MP PNG", lambda jobs: jobs.large_photo(TEN_CAMERAS, "png")),
}


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print()
    for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
        print(f"| {' | '.join(row)} |")


def print_results(results: Results, title: str, cell: Callable[[Result], str]) -> None:
    rows = [
        [JOBS[job][0], *(cell(by_tool[tool]) if tool in by_tool else "" for tool in TOOLS)]
        for job, by_tool in results.items()
    ]
    print_table([title, *TOOLS], rows)


def print_ratios(results: Results) -> None:
    pairs = {
        "speed against Pillow": (PILLOW, OURS),
        "with `-j1`": (PILLOW, ONE_CORE),
        "time against the floor": (OURS, FLOOR),
    }
    rows = []
    for job, by_tool in results.items():
        times = {tool: result.median_ms for tool, result in by_tool.items()}
        ratios = [
            f"{times[a] / times[b]:.2f}" if a in times and b in times else ""
            for a, b in pairs.values()
        ]
        rows.append([JOBS[job][0], *ratios])
    print_table(["ratio", *pairs], rows)


def version_of(*command: str) -> str:
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    found = re.search(r"\d+\.\d+\.\d+", run.stdout.decode())
    return found.group() if found else "unknown"


def print_machine() -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    pillow = version_of(sys.executable, "-c", "import PIL; print(PIL.__version__)")
    print(
        f"{model.group(1) if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores."
        f" Pillow {pillow}, ImageMagick {version_of('convert', '-version')},"
        f" ffmpeg {version_of('ffmpeg', '-version')},"
        f" libjpeg-turbo {version_of('djpeg', '-version')}."
    )


def main(build: str, *names: str) -> None:
    if not set(names) <= set(JOBS):
        sys.exit(f"the jobs are: {' '.join(JOBS)}")
    jobs = Jobs(Path(build))
    results: Results = {}
    for name in names or JOBS:
        title, commands_for = JOBS[name]
        print(f"timing {title}", file=sys.stderr)
        results[name] = measure(commands_for(jobs), jobs.outputs)
    print_machine()
    print_results(results, "median time, ms", lambda result: f"{result.median_ms:.1f}")
    print_ratios(results)
    print_results(results, "peak memory, MB", lambda result: f"{result.peak_mb:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
