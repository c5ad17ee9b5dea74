"""Other people's solvers, each run in a process of its own: solvers.py NAME MODEL SOLUTION SECONDS.

Prints one line of JSON: the objective (null without a plan), whether the solver finished, and its time.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

Answer = tuple[float | None, bool]
# Pretty, GLPK's pretty and sparse: with the raw style 0, those that name their variables.
OTHER_HIGHS_STYLES = (1, 3, 4)


def in_style(solution: Path, style: int) -> Path:
    """Where HiGHS's answer is also written in another style."""
    return solution.with_suffix(f".{style}.sol")


def bonmin(model: Path, solution: Path, seconds: float) -> Answer:
    """Bonmin's B-BB on an .nl file. CasADi has no writer for AMPL's .sol, so it is written here."""
    import casadi

    nl = casadi.NlpBuilder()
    nl.import_nl(str(model))
    problem = {"x": casadi.vertcat(*nl.x), "f": nl.f, "g": casadi.vertcat(*nl.g)}
    settings = {"discrete": nl.discrete, "expand": True, "bonmin": {"algorithm": "B-BB", "time_limit": seconds}}
    solver = casadi.nlpsol("solver", "bonmin", problem, settings)
    found = solver(x0=nl.x_init, lbx=nl.x_lb, ubx=nl.x_ub, lbg=nl.g_lb, ubg=nl.g_ub)
    status = solver.stats()["return_status"]
    objective = float(found["f"])
    values = found["x"].elements() if objective < 1e49 else []
    code = {"SUCCESS": 0, "INFEASIBLE": 200}.get(status, 400)
    counts = [len(nl.g), 0, len(nl.x), len(values)]
    lines = [f"bonmin: {status}", "", "Options", 3, 1, 1, 0, *counts, *values, f"objno 0 {code}"]
    solution.write_text("".join(f"{line}\n" for line in lines))
    return (objective if values else None), code != 400


def highs(model: Path, solution: Path, seconds: float) -> Answer:
    """HiGHS on an .mps or .lp file."""
    import highspy

    solver = highspy.Highs()
    if solver.readModel(str(model)) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {model}")
    solver.setOptionValue("time_limit", seconds)
    solver.setOptionValue("mip_rel_gap", 1e-7)
    solver.setOptionValue("mip_abs_gap", 0.0)
    solver.run()
    solver.writeSolution(str(solution), 0)
    for style in OTHER_HIGHS_STYLES:
        solver.writeSolution(str(in_style(solution, style)), style)
    objective = float(solver.getInfo().objective_function_value)
    ends = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return (objective if solver.getSolution().value_valid else None), solver.getModelStatus() in ends


def scip(model: Path, solution: Path, seconds: float) -> Answer:
    """SCIP on an .mps or .lp file."""
    import pyscipopt

    solver = pyscipopt.Model()
    solver.readProblem(str(model))
    solver.setParams({"limits/time": seconds, "limits/gap": 1e-7})
    solver.optimize()
    if solver.getNSols():
        solver.writeBestSol(str(solution))
    return (float(solver.getObjVal()) if solver.getNSols() else None), solver.getStatus() != "timelimit"


def spopt(model: Path, _solution: Path, seconds: float) -> Answer:
    """spopt's p-median model with HiGHS, on an imported OR-Library network or capacitated p-median problem."""
    import networkx
    import numpy
    import pulp
    from spopt.locate import PMedian

    instance = json.loads(model.read_text())
    if "matrix" in instance:
        distances = numpy.array(instance["matrix"]["distances"])
        capacities = numpy.array([site["capacity"] for site in instance["candidates"]])
    else:
        graph = networkx.Graph((edge["from"], edge["to"], {"weight": edge["length"]}) for edge in instance["edges"])
        distances, capacities = networkx.floyd_warshall_numpy(graph), None
    weights = numpy.array([node["demand"] for node in instance["nodes"] if node.get("demand")])
    median = PMedian.from_cost_matrix(distances, weights, instance["facilities"], facility_capacities=capacities)
    median.solve(pulp.HiGHS(msg=False, timeLimit=seconds, gapRel=1e-6), results=False)
    return float(median.problem.objective.value()), median.problem.sol_status == pulp.LpSolutionOptimal


def lazy_cover(model: Path, _solution: Path, seconds: float) -> Answer:
    """The fewest sites that put every street of an instance within `max_trip`, by HiGHS with rows added as needed.

    Each round solves the set covering problem of the rows so far. Then the furthest customer of each street who is
    still too far from that plan gives a row, which lists the sites that have this customer in reach.
    """
    import highspy
    import networkx
    import numpy

    instance, end = json.loads(model.read_text()), time.monotonic() + seconds
    radius = instance["max_trip"] * instance["speed"] * (1 + 1e-12)
    inward: networkx.MultiDiGraph[object] = networkx.MultiDiGraph()
    for edge in instance["edges"]:
        inward.add_edge(edge["to"], edge["from"], weight=edge["length"])
        if not edge.get("oneway"):
            inward.add_edge(edge["from"], edge["to"], weight=edge["length"])
    streets = [edge for edge in instance["edges"] if edge.get("demand")]
    lengths = numpy.array([street["length"] for street in streets])
    sites = [site["node"] if isinstance(site, dict) else site for site in instance["candidates"]]
    reached = [networkx.single_source_dijkstra_path_length(inward, site, cutoff=radius) for site in sites]
    # For each site and street, the distance from either end. An end that is out of reach is well beyond the radius.
    beyond = 2 * (radius + lengths.max())
    back = numpy.array(
        [[beyond if s.get("oneway") else own.get(s["from"], beyond) for s in streets] for own in reached]
    )
    ahead = numpy.array([[own.get(street["to"], beyond) for street in streets] for own in reached])

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addBinaries(len(sites), obj=1.0)
    is_open = numpy.zeros(len(sites), dtype=bool)
    while time.monotonic() < end:
        behind, before = (distances[is_open].min(axis=0, initial=beyond) for distances in (back, ahead))
        furthest = numpy.clip((lengths + before - behind) / 2, 0, lengths)
        missed = numpy.minimum(furthest + behind, lengths - furthest + before) > radius
        if not missed.any():
            return float(is_open.sum()), True
        trips = numpy.minimum(furthest + back, lengths - furthest + ahead)
        for row in numpy.unique(trips[:, missed].T <= radius, axis=0):
            solver.addRow(1.0, highspy.kHighsInf, row.sum(), numpy.flatnonzero(row), numpy.ones(row.sum()))
        solver.setOptionValue("time_limit", max(end - time.monotonic(), 0.01))
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        is_open = numpy.array(solver.getSolution().col_value) > 0.5
    return None, False


SOLVERS: dict[str, Callable[[Path, Path, float], Answer]] = {
    "bonmin": bonmin,
    "highs": highs,
    "scip": scip,
    "spopt": spopt,
    "lazy-cover": lazy_cover,
}


def main(name: str, model: str, solution: str, seconds: str) -> None:
    # The solvers' logs go to standard error, to keep the answer apart.
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    began = time.monotonic()
    objective, finished = SOLVERS[name](Path(model), Path(solution), float(seconds))
    print(json.dumps({"objective": objective, "finished": finished, "seconds": time.monotonic() - began}), file=answer)
    answer.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
