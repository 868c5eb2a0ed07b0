#!/usr/bin/python3 -B
# SPDX-License-Identifier: MIT
"""Play a script through pyftdi, as a client of the virtual FT232H that shares nothing with ours.

    pyftdi_push.py SCRIPT BUSY_LEVEL

D/C# goes by GPIO and each command's data in as few writes as pyftdi allows, its best case.
"""
import sys
import time

from pyftdi.spi import SpiController

from script_steps import read_steps

DC, BUSY, RES, PWR = 1 << 4, 1 << 5, 1 << 6, 1 << 7
MAX_WRITE_BYTES = SpiController.PAYLOAD_MAX_LENGTH


def play(steps: list[list[str]], busy_level: bool) -> None:
    controller = SpiController()
    controller.configure("ftdi://ftdi:232h/1", direction=DC | RES | PWR, initial=RES | PWR)
    spi = controller.get_port(cs=0, freq=3e6, mode=0)
    gpio = controller.get_gpio()
    gpio.set_direction(DC | BUSY | RES | PWR, DC | RES | PWR)
    for word, *arguments in steps:
        if word == "reset":
            gpio.write(PWR)
            time.sleep(0.002)
            gpio.write(RES | PWR)
        elif word == "wait":
            while bool(gpio.read() & BUSY) == busy_level:
                time.sleep(0.001)
        elif word == "cmd":
            payload = bytes.fromhex("".join(arguments))
            gpio.write(RES | PWR)
            spi.write(payload[:1])
            if len(payload) > 1:
                gpio.write(RES | PWR | DC)
            for start in range(1, len(payload), MAX_WRITE_BYTES):
                spi.write(payload[start : start + MAX_WRITE_BYTES])
    controller.close()


if __name__ == "__main__":
    play(read_steps(sys.argv[1]), sys.argv[2] == "1")
