"""The examples as the dashboard opens them: with every model fitted and every job run, so that no page waits.

The fits are kept beside this file. `python -m components.shell.examples` makes them again, which is needed after any
change to a model, a search or an example. A test fails if they have gone stale.
"""

import io
import json
import zipfile
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pricing import Case
from pricing.analysis.calibration.tradeoff import tradeoff, tradeoff_settings
from pricing.analysis.default_fit import default_settings, lead_model
from pricing.analysis.implied import tail_range
from pricing.analysis.review.comparison import compared
from pricing.market.case import EXAMPLES
from pricing.numerics import parallel

_FOLDER = Path(__file__).parent / "example_fits"
_FIELDS = ("fits", "chain_fits", "comparison")
_JOB_RESULTS = _FOLDER / "job_results.json"
_USUAL_MATURITY = 5.0  # years, which the page of implied default opens with


@cache
def fitted_example(name: str) -> Case:
    """Return an example with its fits."""
    example = Case.example(name)
    fits = json.loads((_FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    return example.replace(**fits)


def sample_files() -> bytes:
    """Return the quote files of the complete example, as a zip archive."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for file in sorted((files("pricing.market") / "examples" / "complete").iterdir(), key=str):
            zipped.writestr(file.name, file.read_bytes())
    return archive.getvalue()


@cache
def job_results(job: str) -> list[dict[str, Any]]:
    """Return what a job gives as a page opens on an example, in the shape of the job's own results."""
    return json.loads(_JOB_RESULTS.read_text(encoding="utf-8")).get(job, [])


def results_of_jobs(case: Case) -> dict[str, dict[str, Any]]:
    """Run the jobs that the pages start when they open on a case with options, and give the results by job."""
    if not case.options:
        return {}
    results = {"tails": {"request": {"maturity": _USUAL_MATURITY}, "value": tail_range(case, _USUAL_MATURITY)}}
    if case.cds:
        model = lead_model(case)
        settings = tradeoff_settings(case, default_settings(model, case))
        request = {"model": model.key, "settings": settings.to_dict()}
        results["tradeoff"] = {"request": request, "value": tradeoff(model, case, settings).to_dict("list")}
    return {job: result | {"inputs": case.fingerprint()} for job, result in results.items()}


def _write(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False) + "\n", encoding="utf-8")


def _fit_again() -> None:
    results_by_job: dict[str, list[dict[str, Any]]] = {}
    for name in EXAMPLES:
        with parallel.every_core():
            case = compared(Case.example(name))
        fitted = case.to_dict()
        _write(_FOLDER / f"{name}.json", {field: fitted[field] for field in _FIELDS if field in fitted})
        for job, result in results_of_jobs(case).items():
            results_by_job.setdefault(job, []).append(result)
    _write(_JOB_RESULTS, results_by_job)


if __name__ == "__main__":
    _fit_again()
