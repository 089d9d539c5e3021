"""Adds up a mouse's movement, in the loop that python-evdev's tutorial gives."""

import itertools
import os
import struct
import sys

import evdev
import peer

device = evdev.InputDevice(sys.argv[1])
count = os.path.getsize(sys.argv[1]) // struct.calcsize("llHHi")


def movement():
    os.lseek(device.fd, 0, os.SEEK_SET)
    relative = evdev.ecodes.EV_REL
    return sum(event.value for event in itertools.islice(device.read_loop(), count) if event.type == relative)


peer.run(movement)
