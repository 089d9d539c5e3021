"""Times a peer: repeats one round of its job for PEER_SECONDS, then prints the median nanoseconds and the checksum."""

import os
import statistics
import time


def run(one_round):
    end = time.monotonic() + float(os.environ.get("PEER_SECONDS", "1"))
    times = []
    while not times or time.monotonic() < end:
        start = time.perf_counter_ns()
        checksum = one_round()
        times.append(time.perf_counter_ns() - start)
    print(statistics.median(times), checksum)
