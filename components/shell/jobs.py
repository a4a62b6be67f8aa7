"""Work that runs outside the web process, with progress and cancel."""

import json
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

from components.kit import blocks
from components.shell import examples, session
from components.shell.session import Store
from pricing import Case, InputError


class Progress:
    """How a job tells its page what it is doing."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self._send = send
        self._so_far: Any = None

    def __call__(self, share_done: float, step: str) -> None:
        """Report the share of the work that is done, from 0 to 1, and the step in hand."""
        self._send((round(100 * share_done), step, self._so_far))

    def show(self, results_so_far: Component) -> None:
        """Fill the job's `so_far` space on its page, from the next report on."""
        self._so_far = json.loads(to_json_plotly(results_so_far))


Work = Callable[[Any, dict[str, Any], Progress], Any]
"""Takes the job's subject, which is usually the open case, and the request."""

_UNCHANGED = no_update.to_plotly_json()
_POLL_INTERVAL = 200  # ms


@dataclass(frozen=True)
class Subject:
    """What a job works on: the stores that hold it, how it is read from their data, and how a change is noticed."""

    stores: tuple[str, ...]
    read: Callable[..., Any]
    fingerprint: Callable[[Any], str]


_OPEN_CASE = Subject((Store.CASE,), Case.from_dict, Case.fingerprint)


def gave_up(reason: str) -> list[Any]:
    """Return what a job answers in place of a result. Its page then says that it did not finish."""
    return [_UNCHANGED, [session.notification(reason, "yellow")]]


class Job:
    """Runs `work` on its subject when a request arrives. It lives in the shell, so it outlasts a change of page.

    The result is plain JSON: the `request`, the subject's fingerprint as `inputs`, and a `value` or an `error`.
    """

    all: ClassVar[list["Job"]] = []

    def __init__(self, name: str, work: Work, subject: Subject = _OPEN_CASE) -> None:
        self.name = name
        self.request = f"{name}-request"
        self.result = f"{name}-result"
        self.running = f"{name}-running"
        self.so_far = f"{name}-so-far"
        Job.all.append(self)
        self._register_run(work, subject)
        self._register_unfinished_notice()

    def _register_run(self, work: Work, subject: Subject) -> None:
        name = self.name

        @callback(
            Output(self.result, "data"),
            Output(session.NOTIFICATIONS, "sendNotifications", allow_duplicate=True),
            Input(self.request, "data"),
            *(State(store, "data") for store in subject.stores),
            background=True,
            interval=_POLL_INTERVAL,
            running=[(Output(f"{name}-toast", "hidden"), False, True), (Output(self.running, "data"), True, False)],
            progress=[
                Output(f"{name}-bar", "value"),
                Output(f"{name}-step", "children"),
                Output(self.so_far, "children"),
            ],
            progress_default=[0, "Starting", None],
            cancel=Input(f"{name}-cancel", "n_clicks"),
            prevent_initial_call=True,
        )
        def run(set_progress: Callable[[Any], None], request: dict[str, Any], *data: Any) -> list[Any]:
            worked_on = subject.read(*data)
            result: dict[str, Any] = {"request": request, "inputs": subject.fingerprint(worked_on)}
            try:
                result["value"] = work(worked_on, request, Progress(set_progress))
            except InputError as error:
                result |= {"error": error.plain, "field": error.field}
            return [result, _UNCHANGED]

    def _register_unfinished_notice(self) -> None:
        clientside_callback(
            ClientsideFunction("firmlens", "finishedOrRunning"),
            Output(f"{self.name}-unfinished", "hidden"),
            Input(self.running, "data"),
            Input(self.request, "data"),
            Input(self.result, "data"),
        )

    def unfinished(self, what: str, advice: str) -> Component:
        """Build a notice for a page, which shows when the last run was cancelled or died."""
        notice = blocks.notice(f"{what} did not finish. {advice}")
        return html.Div(notice, id=f"{self.name}-unfinished", hidden=True, className="late")

    def start(self, **request: Any) -> None:
        """Start the job, from any callback. A run in progress is replaced."""
        set_props(self.request, {"data": request | {"run": uuid.uuid4().hex}})

    def hand_over_files(self) -> None:
        """Make each result a download, or a message that says why there is none. The work returns `dcc.send_bytes`."""

        @callback(Input(self.result, "data"), prevent_initial_call=True)
        def hand_over(result: dict[str, Any]) -> None:
            if "value" in result:
                set_props(session.DOWNLOAD, {"data": result["value"]})
            else:
                session.announce(result["error"])

    def result_for(self, result: dict[str, Any] | None, case: Case, **request: Any) -> dict[str, Any] | None:
        """Return `result`, or an example's, if it answers this request on this case.

        Otherwise start the job, and return None.
        """
        inputs = case.fingerprint()
        for known in filter(None, [result, *examples.job_results(self.name)]):
            if known["inputs"] == inputs and request.items() <= known["request"].items():
                return known
        self.start(**request)
        return None

    def layout(self) -> Component:
        """Build the job's stores, and the toast that shows its progress and lets the user cancel it."""
        toast = [
            html.Div("Starting", id=f"{self.name}-step", role="status"),
            dmc.Progress(
                id=f"{self.name}-bar", value=0, animated=True, transitionDuration=200, **{"aria-label": "Progress"}
            ),
            dmc.Button("Cancel", id=f"{self.name}-cancel", variant="default"),
        ]
        stores = [dcc.Store(store) for store in (self.request, self.result, self.running)]
        return html.Div([html.Div(toast, id=f"{self.name}-toast", className="toast", hidden=True), *stores])
