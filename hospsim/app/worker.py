"""The process that answers one question. Its progress and any error go to stderr."""

import gc
import json
import os
import sys
import threading
import warnings

import hospsim

ERROR = "Error: "


def _end_with_the_app() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the app's end of the pipe closes
    os._exit(1)


def main() -> None:
    gc.set_threshold(100_000)  # as on the command line, where it shortens the imports
    call = json.loads(sys.stdin.readline())
    sys.argv = call["arguments"]  # The report then gives the command that repeats it.
    warnings.simplefilter("ignore", hospsim.InputWarning)  # The report has them.
    threading.Thread(target=_end_with_the_app, daemon=True).start()
    try:
        results = getattr(hospsim, call["kind"])(call["scenario"], **call["options"])
        print("Writing the report", file=sys.stderr, flush=True)
        results.report()
    except (hospsim.InputError, OSError) as error:
        sys.exit(ERROR + " ".join(str(error).splitlines()))


if __name__ == "__main__":
    main()
