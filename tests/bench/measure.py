# SPDX-License-Identifier: MIT
"""Times whole processes, from start to exit."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

MIN_ROUNDS = 3
MAX_ROUNDS = 101
SECONDS_PER_JOB = 6
QUIET = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]


@dataclass
class Result:
    median_ms: float
    peak_mb: float


def wall_ms(command: list[str]) -> float:
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawnp(command[0], command, os.environ, file_actions=QUIET), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return (time.perf_counter() - start) * 1000


def peak_mb(command: list[str]) -> float:
    """Through GNU time, since a child of this process would inherit its peak."""
    run = subprocess.run(
        ["/usr/bin/time", "-f", "%M", *command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    if run.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{run.stderr}")
    return int(run.stderr.split()[-1]) * 1024 / 1e6


def measure(commands: dict[str, list[str]], outputs: Path) -> dict[str, Result]:
    """The commands take turns, so that a busy moment slows them all alike."""
    peaks = {name: peak_mb(command) for name, command in commands.items()}  # also warms the caches
    times: dict[str, list[float]] = {name: [] for name in commands}
    deadline = time.monotonic() + SECONDS_PER_JOB
    for rounds in range(1, MAX_ROUNDS + 1):
        for name, command in commands.items():
            # Replacing a file makes some file systems write to the disk at once.
            for output in outputs.iterdir():
                output.unlink()
            times[name].append(wall_ms(command))
        if rounds >= MIN_ROUNDS and time.monotonic() > deadline:
            break
    return {name: Result(statistics.median(times[name]), peaks[name]) for name in commands}
