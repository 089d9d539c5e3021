"""Reads every device's syspath, driver and properties, and adds up their lengths."""

import peer
import pyudev

context = pyudev.Context()


def enumerate_devices():
    total = 0
    for device in context.list_devices():
        total += sum(len(name) + len(value.encode()) for name, value in device.properties.items())
        total += len(device.sys_path) + len(device.driver or "")
    return total


peer.run(enumerate_devices)
