"""`plot` and `average` on the tables of a pipeline."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import qcd_antenna as qa

# The table `drawn` has the name of another stage.
PIPELINE = """
parameters: {n0L: [1, 2], Rc: 1, profile: {table: history.csv}}
stages:
  survival: {kind: smed, output: drawn}
  drawn: {kind: plot, inputs: [survival], title: mine}
"""


@pytest.fixture
def study():
    Path("project").mkdir()
    Path("project/history.csv").write_text("0,1\n1,2\n")
    Path("project/it.yaml").write_text(PIPELINE)
    return qa.run("project/it.yaml", {"survival.rate": "htl"}, out=None)


def test_a_built_in_pipelines_table_is_drawn_as_its_own_plot_draws_it():
    study = qa.run("spectrum", {"n0L": [1, 2], "theta_over_dn": [0.5, 2]}, out=None)
    table = study.tables["spectrum"]
    assert qa.plot(table).svg == study.figures["spectrum"].svg != qa.plot(table, x="n0L").svg


def test_a_table_keeps_its_file_its_overrides_and_its_cache(study, monkeypatch):
    table = pickle.loads(pickle.dumps(study.tables["drawn"]))
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert qa.plot(table, title="mine").svg == study.figures["drawn"].svg
    assert not list(Path().iterdir())


def test_a_table_is_refused_with_others_or_after_a_change(study):
    table = study.tables["drawn"]
    with pytest.raises(qa.InputError, match="`a` comes from a pipeline"):
        qa.plot({"b": qa.smed(n0L=1, Rc=1), "a": table})
    Path("project/history.csv").write_text("0,1\n1,3\n")
    with pytest.raises(qa.InputError, match="no longer what its call gives"):
        qa.plot(table)
    Path("project/it.yaml").write_text(PIPELINE.replace("output: drawn", "output: other"))
    with pytest.raises(qa.InputError, match="no longer gives the table `drawn`"):
        qa.plot(table)


def test_a_table_of_paths_is_averaged_and_that_is_drawn():
    collision = {"glauber": {"nucleus": "Pb", "centrality": "0-10"}}
    given = {"profile": collision, "paths": 16, "dn_rad": 0.1, "t_over_L": [0.5, 1]}
    pipeline = {"parameters": given, "stages": {"each": {"kind": "smed"}}}
    ours = qa.average(qa.run(pipeline, out=None).tables["each"], directions=2)
    theirs = qa.average(qa.smed(**given), directions=2)
    np.testing.assert_equal(dict(ours), dict(theirs))
    assert qa.plot(ours).svg == qa.plot(theirs).svg
    assert list(ours.axes()) == ["direction_rad", "t_over_L"]
