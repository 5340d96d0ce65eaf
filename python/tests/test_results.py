"""Results and figures: in other libraries, and in a notebook."""

import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from IPython.core.formatters import DisplayFormatter

import qcd_antenna as qa

HOSTILE = "<b>&é</b>"


@pytest.fixture
def result():
    return qa.decoherence(Rc=1, n0L=np.arange(1, 13), cases={HOSTILE: {}})


def test_a_column_can_be_changed_without_changing_the_cache():
    def call():
        return qa.smed(n0L=2, Rc=1, t_over_L=[0.5, 1])

    first = call()["smed"]
    expected = first.copy()
    first *= 2
    call()["smed"][:] = 0
    assert list(call()["smed"]) == list(expected) == list(first / 2)


def test_a_result_goes_to_arrow_with_nulls_and_to_the_libraries(result):
    gaps = np.isnan(result["t_d_over_L"])
    assert isinstance(result, dict) and 0 < gaps.sum() < 12
    streamed = pa.RecordBatchReader.from_stream(result).read_all()
    for table in (pa.table(result), streamed, pl.DataFrame(result).to_arrow()):
        assert table["t_d_over_L"].is_null().to_pylist() == gaps.tolist()
    for frame in (streamed, pa.table(result), pl.DataFrame(result), pd.DataFrame(result)):
        for name, values in result.items():
            np.testing.assert_array_equal(frame[name].to_numpy(), values)


def test_a_column_with_gaps_computes_as_any_array(result):
    times = result["t_d_over_L"]
    assert np.isnan(times.mean()) and type(np.nanmax(times)) is np.float64
    assert type(2 * times) is np.ndarray and repr(times).startswith("array([")
    assert pa.table(pickle.loads(pickle.dumps(result)))["t_d_over_L"].null_count > 0


def test_a_result_is_its_callers_own_and_can_be_pickled(result):
    copy = pickle.loads(pickle.dumps(result))
    result["n0L"][:] = 0
    assert (
        qa.decoherence(Rc=1, n0L=np.arange(1, 13), cases={HOSTILE: {}})["n0L"][0]
        == copy["n0L"][0]
        == 1
    )
    assert copy.notes == result.notes != () and qa.plot(copy).svg
    with pytest.raises(qa.InputError, match="`n0L` is no longer what its call gives"):
        qa.plot(result)
    with pytest.raises(KeyError, match="the table has rate, n0L"):
        result["nope"]


def test_a_notebook_shows_results_and_figures_with_text_as_text(result):
    shown = DisplayFormatter().format(result)[0]
    page = ElementTree.fromstring(f"<div>{shown['text/html']}</div>")
    assert [cell.text for cell in page.iter("td")].count(HOSTILE) == 10
    assert "12 rows" in shown["text/plain"]

    figures = [qa.plot(result, title=title) for title in (HOSTILE, "other")]
    drawn = [
        ElementTree.fromstring(DisplayFormatter().format(figure)[0]["image/svg+xml"])
        for figure in figures
    ]
    assert HOSTILE in "".join(drawn[0].itertext())
    names = [{node.get("id") for node in svg.iter()} - {None} for svg in drawn]
    assert names[0] and not names[0] & names[1]
    assert {node.get("clip-path") for node in drawn[0].iter()} - {None} == {
        f"url(#{name})" for name in names[0]
    }


def test_a_plot_takes_several_results_and_arrays_and_is_saved():
    results = {rate: qa.smed(rate=rate, n0L=5, Rc=1) for rate in ("yukawa", "htl")}
    overlay = {"table": ([0.2, 0.5, 0.7], [0.9, 0.6, 0.4], [0.1] * 3), "errors": 3, "name": "mine"}
    figure = qa.plot(results, overlay=overlay, ratio={"column": "stage", "to": "htl"})
    assert ">mine<" in figure.svg and ">ratio to htl<" in figure.svg
    figure.save(Path("it.PDF"))
    assert Path("it.PDF").read_bytes().startswith(b"%PDF")
    for mistake, message in [
        (lambda: figure.save("it.jpg"), "must end in"),
        (lambda: qa.plot(results, color="rate"), "did you mean `colour`"),
        (lambda: qa.plot([*results.values()]), "a dictionary of several"),
        (lambda: qa.plot({"a": np.ones(3)}), "expected what a function"),
        (lambda: qa.plot({}), "one result or more"),
    ]:
        with pytest.raises(qa.InputError, match=message):
            mistake()
