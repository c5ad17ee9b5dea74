"""Python gives what the command gives."""

import doctest
import json
import re
import runpy
import subprocess
import sys
import urllib.request

import pytest

import queueloc
from conftest import ROOT, command, without_times
from queueloc import _keywords

CASES = [path for folder in ("cases", "planning-cases") for path in sorted((ROOT / "tests" / folder).glob("*.json"))]
EXAMPLE = ROOT / "instances" / "example.json"


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("path", [path for path in CASES if path.stem != "reference"], ids=lambda path: path.stem)
def test_a_solve_has_the_commands_json_and_the_enumerated_optimum(path, method):
    result = queueloc.solve(queueloc.read(path), method=method)
    assert without_times(result.to_json()) == without_times(command("solve", path, "--json", "--method", method).stdout)
    optimum = json.loads(path.with_stem("reference").read_text())[path.stem]["objective"]
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert result.objective == (optimum and pytest.approx(optimum, rel=1e-6))
    assert not any("CBC" in note for note in result.notes)


def test_the_other_questions_have_the_commands_answers(tmp_path):
    instance, plan = queueloc.read(EXAMPLE), {"church": 2, "bridge": 3}
    typed = ["--plan", "church=2,bridge=3", "--json"]
    pairs = [
        (queueloc.evaluate(instance, plan, baseline=["market"]), ["evaluate", *typed, "--baseline", "market"]),
        (queueloc.verify(instance, plan, objective="10.6"), ["verify", *typed, "--objective", "10.6"]),
        (queueloc.simulate(instance, plan, customers=2e4, seed=3), ["simulate", *typed, "--customers=2e4", "--seed=3"]),
        (
            queueloc.sweep(instance, facilities=(1, 3), max_trip=["25min", None]),
            ["sweep", "--facilities=1..3", "--max-trip=25min,none", "--json"],
        ),
    ]
    for answer, (name, *flags) in pairs:
        assert without_times(answer.to_json()) == without_times(command(name, EXAMPLE, *flags).stdout), name
    assert queueloc.export(instance, tmp_path / "model.lp") == command("export", EXAMPLE, "--format=lp").stdout
    assert (tmp_path / "model.lp").read_text().endswith("End\n")
    assert queueloc.generate(nodes=30, seed=2).to_json() == command("generate", "--nodes=30", "--seed=2").stdout


def test_a_certificate_is_written_and_checked_as_by_the_command(tmp_path):
    instance, proof = queueloc.read(EXAMPLE), tmp_path / "proof.cert"
    result = queueloc.solve(instance, certificate=proof, servers=6)
    check = queueloc.check(instance, proof, servers=6)
    assert check and check.status == result.certificate["status"] == "optimal"
    assert check.objective == pytest.approx(result.objective, rel=1e-9)
    assert check.to_json() == command("check", EXAMPLE, proof, "--servers=6", "--json").stdout
    other = queueloc.check(instance, proof)
    assert not other and "servers" in other.faults[0]
    with pytest.raises(queueloc.InputError, match="already reads or writes"):
        queueloc.solve(instance, certificate=EXAMPLE)
    with pytest.raises(queueloc.InputError, match="not a certificate"):
        queueloc.check(instance, EXAMPLE)


def test_a_file_is_imported_as_the_command_imports_it():
    town, sites = ROOT / "instances" / "town.geojson", ROOT / "instances" / "town-sites.csv"
    options = {"total_demand": 140, "service_time": "10min", "server_cost": "40/h", "time_cost": 15}
    instance = queueloc.from_file(
        town, candidates=sites, facilities=(1, 12), service_level=(0.8, "15min"), open_hours="10h/day", **options
    )
    flags = [f"--{keyword.replace('_', '-')}={value}" for keyword, value in options.items()]
    flags += ["--facilities=1..12", "--service-level=80%/15min", "--open-hours=10h/day", f"--candidates={sites}"]
    assert instance.to_json() == command("import", town, *flags).stdout


@pytest.mark.parametrize(
    ("name", "keywords", "others"),
    [
        ("import", _keywords.Importing, "candidates demand_points"),
        (
            "solve",
            _keywords.Solving,
            "warm_start baseline assignment_column json report geojson gpkg xlsx csv svg zones by "
            "backdrop backdrop_names backdrop_layer backdrop_crs certificate",
        ),
        ("sweep", _keywords.Sweeping, "json csv plot report"),
        ("generate", _keywords.Generating, ""),
    ],
)
def test_every_flag_is_a_keyword_or_an_argument(name, keywords, others):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(name, "--help").stdout, re.MULTILINE)
    flags = {"parameters" if flag == "param" else flag.replace("-", "_") for flag in flags}
    assert flags - {"output", "verbose", "help", *others.split()} == set(keywords.__annotations__)


def test_the_command_keeps_its_exit_codes():
    flags = [[], ["--servers=3"], ["--facilities=9"], ["--no-such-flag"]]
    assert [command("solve", EXAMPLE, *more).returncode for more in flags] == [0, 3, 1, 2]


def test_the_wheel_serves_the_workbench_and_ends_on_a_signal(tmp_path):
    arguments = [sys.executable, "-m", "queueloc", "serve", EXAMPLE, "--no-open", "--folder", tmp_path]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address + "state") as reply:
                assert len(json.load(reply)["scenario"]["panel"]["sites"]) == 5
        finally:
            server.terminate()
    assert server.returncode == 0


def test_nothing_else_is_needed():
    script = """
import sys
for name in ("numpy", "pandas", "geopandas", "shapely", "networkx", "matplotlib"):
    sys.modules[name] = None
import queueloc
result = queueloc.solve(queueloc.from_matrix([[1, 4], [5, 2]], [1, 2], facilities=1), method="milp")
print(result.objective, len(result.to_html()) > 0)
result.to_frame()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "8.0 True\n"
    assert "a table needs pandas: pip install pandas" in run.stderr


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    assert doctest.testmod(queueloc) == (0, 4)
    script = ROOT / "examples" / "clinics.py"
    assert runpy.run_path(str(script))["result"].gap <= 0.005
    assert (tmp_path / "clinics.png").read_bytes().startswith(b"\x89PNG")
    assert script.read_text().split('"""\n\n')[1] in (ROOT / "docs" / "python.md").read_text()
