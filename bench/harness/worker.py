"""The Python twin of worker.ts."""

import json
import resource
import sys
import time


def serve(tasks):
    """Runs the task that the command line names, once for each line of input.

    A task does the timed work, and returns a function that finds the answer afterwards.
    """
    name, *args = sys.argv[1:]
    peak = None
    for line in sys.stdin:
        start = time.perf_counter()
        answer = tasks[name](*args)
        seconds = time.perf_counter() - start
        peak = peak or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        run = {"seconds": seconds, "peakBytes": peak, "answer": answer() if line.strip() == "check" else None}
        print("RUN " + json.dumps(run), flush=True)
