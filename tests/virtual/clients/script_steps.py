# SPDX-License-Identifier: MIT
"""Reading a script, for the outside clients."""


def read_steps(path: str) -> list[list[str]]:
    """The script's lines as words, with data lines joined to their command."""
    steps: list[list[str]] = []
    with open(path, encoding="utf-8") as file:
        for line in file:
            words = line.partition("#")[0].split()
            if words and words[0] == "data":
                steps[-1] += words[1:]
            elif words:
                steps.append(words)
    return steps
