"""pyEMU's own choice of further observations. It runs in pyEMU's environment, without WellNet.

The request is JSON on standard input, and the last line printed is the answer.
"""

import json
import sys
import time

import pyemu


def main() -> None:
    request = json.load(sys.stdin)
    start = time.process_time()
    schur = pyemu.Schur(
        jco=request["jacobian"],
        pst=request["control"],
        forecasts=[request["forecast"]],
        verbose=False,
    )
    steps = schur.next_most_important_added_obs(
        forecast=request["forecast"],
        niter=request["count"],
        obslist_dict={name: [name] for name in request["candidates"]},
        base_obslist=schur.pst.nnz_obs_names,
        reset_zero_weight=1 / request["measurement_sd"],
    )
    answer = {
        "version": pyemu.__version__,
        "names": steps["best_obs"].tolist(),
        "variance": float(steps[f"{request['forecast']}_variance"].iloc[-1]),
        "seconds": time.process_time() - start,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
