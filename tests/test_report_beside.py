"""The report that another process makes while the other files are written."""

import pytest
from sample_results import building

from luxinverse import children
from luxinverse.design.finding import warning
from luxinverse.report import beside
from luxinverse.report.html import write_report


@pytest.mark.parametrize("meanwhile", ["nothing", "a finding", "other units", "a crash"])
def test_the_page_is_that_of_the_result_as_it_is_in_the_end(meanwhile, monkeypatch, tmp_path):
    result, options, made_here, start = building(), {"units": "metric"}, [], children.start

    def started(module, **variables):
        child = start(module, **variables)
        if meanwhile == "a crash":
            child.kill()
        return child

    monkeypatch.setattr(beside.calls, "is_worth_a_process", lambda _: True)
    monkeypatch.setattr(children, "start", started)
    monkeypatch.setattr(beside, "write_report", lambda *given, **named: made_here.append(write_report(*given, **named)))
    with beside.making_the_page(result, options) as page:
        result.findings += [warning("files", "No IFC file was written.")] * (meanwhile == "a finding")
        final = {"units": "imperial"} if meanwhile == "other units" else options
        page(tmp_path / "report.html", final)
    write_report(result, tmp_path / "plain.html", **final)
    assert (tmp_path / "report.html").read_bytes() == (tmp_path / "plain.html").read_bytes()
    assert bool(made_here) == (meanwhile != "nothing")
