#!/usr/bin/python3 -B
# SPDX-License-Identifier: MIT
"""Play a script through python3-spidev, as a client of the virtual board with a Waveshare HAT.

    spidev_push.py SCRIPT BUSY_LEVEL

Commands go by xfer2() and data by writebytes2(), as in Waveshare's own library. Debian 12's libgpiod
speaks only version 1 of the GPIO interface, so the four lines are asked for by hand, in one request.
"""
import fcntl
import os
import struct
import sys

import spidev

from script_steps import read_steps

LINES = [25, 17, 18, 24]
DC, RES, PWR, BUSY = 1, 2, 4, 8  # by their place in the request
GET_LINE, GET_VALUES, SET_VALUES = 0xC250B407, 0xC010B40E, 0xC010B40F
INPUT, OUTPUT = 4, 8
ATTRIBUTE_FLAGS, ATTRIBUTE_VALUES = 1, 2


def request_lines() -> int:
    attributes = struct.pack("I4xQQ", ATTRIBUTE_FLAGS, INPUT, BUSY)
    attributes += struct.pack("I4xQQ", ATTRIBUTE_VALUES, RES | PWR, DC | RES | PWR)
    request = bytearray(
        struct.pack("256s32s", struct.pack("4I", *LINES), b"spidev_push")
        + struct.pack("QI20x240s", OUTPUT, 2, attributes)
        + struct.pack("II20xi", len(LINES), 0, -1)
    )
    fcntl.ioctl(os.open("/dev/gpiochip0", os.O_RDWR), GET_LINE, request)
    return int(struct.unpack("i", request[-4:])[0])


def play(steps: list[list[str]], busy_level: bool) -> None:
    lines = request_lines()

    def set_line(line: int, high: bool) -> None:
        fcntl.ioctl(lines, SET_VALUES, struct.pack("QQ", line if high else 0, line))

    def is_busy() -> bool:
        bits, _ = struct.unpack("QQ", fcntl.ioctl(lines, GET_VALUES, struct.pack("QQ", 0, BUSY)))
        return bool(bits & BUSY) == busy_level

    spi = spidev.SpiDev(0, 0)
    spi.max_speed_hz = 4000000
    spi.mode = 0
    for word, *arguments in steps:
        if word == "reset":
            set_line(RES, False)
            set_line(RES, True)
        while word == "wait" and is_busy():
            pass
        if word == "cmd":
            opcode, *data = bytes.fromhex("".join(arguments))
            set_line(DC, False)
            spi.xfer2([opcode])
            if data:
                set_line(DC, True)
                spi.writebytes2(data)
    spi.close()


if __name__ == "__main__":
    play(read_steps(sys.argv[1]), sys.argv[2] == "1")
