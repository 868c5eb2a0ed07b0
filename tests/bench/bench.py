# SPDX-License-Identifier: MIT
"""epd-convert beside its peers, as Markdown: bench.py BUILD_DIR [JOB...]"""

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

OURS, PILLOW, MAGICK, FFMPEG, FLOOR = "epd-convert", "Pillow", "ImageMagick", "ffmpeg", "floor"
OURS_AT_A_TENTH = "epd-convert on a tenth of the pixels"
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
        return {
            OURS: [self.program, "-p", panel.name, "--fit", "cover", "-o", output]
            + [*options, *names],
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

    def huge_photo(self, extension: str) -> Commands:
        path = inputs.photo(self.inputs, TEN_CAMERAS, extension)
        commands = self.ours_and_pillow(LARGE, [path]) | self.floor(path, "1/8")
        return commands | {OURS_AT_A_TENTH: self.photo(inputs.CAMERA_SIZE, extension)[OURS]}

    def best(self) -> Commands:
        path = inputs.photo(self.inputs, (LARGE.width, LARGE.height), "png")
        return self.ours_and_pillow(LARGE, [path], "--dither", "best")

    def label(self) -> Commands:
        commands = self.everyone(SHELF, inputs.label(self.inputs, 0))
        return commands | {FLOOR: [self.program, "--version"]}

    def labels(self) -> Commands:
        paths = [inputs.label(self.inputs, number) for number in range(LABEL_COUNT)]
        return self.ours_and_pillow(SHELF, paths)


JOBS: dict[str, tuple[str, Callable[[Jobs], Commands]]] = {
    "jpeg": ("12 MP JPEG", lambda jobs: jobs.photo(inputs.CAMERA_SIZE, "jpg")),
    "png": ("960x680 PNG", lambda jobs: jobs.photo((LARGE.width, LARGE.height), "png")),
    "best": ("960x680 PNG, `--dither best`", Jobs.best),
    "label": ("one label", Jobs.label),
    "labels": (f"{LABEL_COUNT} labels", Jobs.labels),
    "large-png": ("12 MP PNG", lambda jobs: jobs.photo(inputs.CAMERA_SIZE, "png")),
    "huge-jpeg": ("120 MP JPEG", lambda jobs: jobs.huge_photo("jpg")),
    "huge-png": ("120 MP PNG", lambda jobs: jobs.huge_photo("png")),
}


@dataclass
class Goal:
    job: str
    what: str
    value: Callable[[Results], float]
    unit: str
    limit: float
    at_least: bool = False


def speed_goal(job: str, times: float) -> Goal:
    def value(results: Results) -> float:
        return results[job][PILLOW].median_ms / results[job][OURS].median_ms

    return Goal(job, "speed against Pillow", value, "x", times, at_least=True)


def time_goal(job: str, what: str, other: str, times: float) -> Goal:
    def value(results: Results) -> float:
        return results[job][OURS].median_ms / results[job][other].median_ms

    return Goal(job, f"time against {what}", value, "x", times)


def memory_goal(job: str, megabytes: float) -> Goal:
    return Goal(job, "peak memory", lambda results: results[job][OURS].peak_mb, " MB", megabytes)


def label_overhead_ms(results: Results) -> float:
    return results["label"][OURS].median_ms - results["label"][FLOOR].median_ms


GOALS = [
    speed_goal("jpeg", 4),
    time_goal("jpeg", "`djpeg -scale 1/4`", FLOOR, 1.35),
    speed_goal("png", 4),
    Goal("label", "time beyond `--version`", label_overhead_ms, " ms", 3),
    speed_goal("labels", 5),
    time_goal("best", "Pillow's plain conversion", PILLOW, 10),
    memory_goal("jpeg", 32),
    memory_goal("large-png", 32),
    time_goal("huge-jpeg", "12 MP", OURS_AT_A_TENTH, 10),
    time_goal("huge-png", "12 MP", OURS_AT_A_TENTH, 10),
    memory_goal("huge-jpeg", 100),
    memory_goal("huge-png", 100),
]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print()
    for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
        print(f"| {' | '.join(row)} |")


def print_results(results: Results, title: str, cell: Callable[[Result], str]) -> None:
    tools = [OURS, FLOOR, PILLOW, MAGICK, FFMPEG]
    rows = [
        [JOBS[job][0], *(cell(by_tool[tool]) if tool in by_tool else "" for tool in tools)]
        for job, by_tool in results.items()
    ]
    print_table([title, *tools], rows)


def print_goals(results: Results) -> None:
    rows = []
    for goal in GOALS:
        try:
            value = goal.value(results)
        except KeyError:  # its job was not run
            continue
        met = value >= goal.limit if goal.at_least else value <= goal.limit
        limit = f"at {'least' if goal.at_least else 'most'} {goal.limit}{goal.unit}"
        name = f"{JOBS[goal.job][0]}: {goal.what}"
        rows.append([name, f"{value:.2f}{goal.unit}", limit, "yes" if met else "no"])
    print_table(["goal", "measured", "wanted", "met"], rows)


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
    print_results(results, "peak memory, MB", lambda result: f"{result.peak_mb:.0f}")
    print_goals(results)


if __name__ == "__main__":
    main(*sys.argv[1:])
