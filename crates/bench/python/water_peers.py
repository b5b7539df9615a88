"""Prints a peer's best time in seconds for `fill|erode FILE.f32 SIDE SPACING RUNS`."""

import sys
import time
from collections.abc import Callable

import fastscapelib
import numpy as np
import numpy.typing as npt
import richdem

Heights = npt.NDArray[np.float32]


def fill(heights: Heights, _spacing: float) -> Callable[[], object]:
    grid = richdem.rdarray(heights.copy(), no_data=-9999)
    return lambda: richdem.FillDepressions(grid, epsilon=False, in_place=True)


def erode(heights: Heights, spacing: float) -> Callable[[], object]:
    border = fastscapelib.NodeStatus.FIXED_VALUE
    grid = fastscapelib.RasterGrid(heights.shape, [spacing, spacing], border)
    graph = fastscapelib.FlowGraph(grid, [fastscapelib.SingleFlowRouter(), fastscapelib.MSTSinkResolver()])
    eroder = fastscapelib.SPLEroder(graph, k_coef=1e-5, area_exp=0.5, slope_exp=1, tolerance=1e-5)
    elevation = heights.astype(np.float64)

    def step() -> object:
        graph.update_routes(elevation)
        # The graph does not keep its grid alive.
        return grid, eroder.erode(elevation, graph.accumulate(1.0), 5000.0)

    # The first step fills the grid's cache of neighbours, which is set-up and not work.
    step()
    return step


def main() -> None:
    kind, path, side, spacing, runs = sys.argv[1:]
    heights = np.fromfile(path, dtype="<f4").reshape(int(side), int(side))
    times = []
    for _ in range(int(runs)):
        work = {"fill": fill, "erode": erode}[kind](heights, float(spacing))
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    print(min(times))


if __name__ == "__main__":
    main()
