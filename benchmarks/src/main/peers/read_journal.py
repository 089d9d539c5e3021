"""Reads every entry of a journal folder with python-systemd's Reader."""
import sys
from datetime import timedelta

from systemd import journal

import peer

MILLISECOND = timedelta(milliseconds=1)


def read_all():
    with journal.Reader(path=sys.argv[1]) as reader:
        return sum(
            len(entry["__CURSOR"]) + len(entry["MESSAGE"]) + entry["__MONOTONIC_TIMESTAMP"].timestamp // MILLISECOND
            for entry in reader
        )


peer.run(read_all)
