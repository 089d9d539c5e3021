"""Prints the delay from each event's write to its handler, as latency.c does."""

import sys
import time

import evdev

device = evdev.InputDevice(sys.argv[1])
count = int(sys.argv[2])
relative = evdev.ecodes.EV_REL
delays = []
print("ready", flush=True)
for event in device.read_loop():
    if event.type == relative:
        delays.append((time.monotonic_ns() - event.value) & 0x7FFFFFFF)
        if len(delays) == count:
            break
print(*delays, sep="\n")
