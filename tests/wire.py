"""A browser tab's requests, without the browser."""

import json
import re
import time

import requests

from components.explore.stored_firm import context_of
from components.kit import forms, model_form


class Tab:
    def __init__(self, url):
        self.url, self.http = url, requests.Session()
        self.http.trust_env = False
        self.end = re.search(r'"end_id":"([^"]+)"', self.http.get(url).text)[1]
        self.callbacks = self.http.get(f"{url}/_dash-dependencies").json()

    def post(self, body, url=None, **query):
        response = self.http.post(
            f"{url or self.url}/_dash-update-component", json=body, params=query | {"endId": self.end}
        )
        response.raise_for_status()
        return response.json() if response.content else {}

    def start(self, job, case, **request):
        values = {f"{job}-request": request, "case": case.to_dict()}
        body = callback_body(self.callbacks, f"{job}-result.data", values)
        handles = self.post(body)
        return Started(self, job, body, {name: handles[name] for name in ("cacheKey", "job")})


class Started:
    def __init__(self, tab, name, body, handles):
        self.tab, self.name, self.body, self.handles, self.steps = tab, name, body, handles, []

    def poll(self, url=None):
        """None while it runs, and then its outputs."""
        answer = self.tab.post(self.body, url, **self.handles)
        self.steps += [answer["progress"][f"{self.name}-step.children"]] if "progress" in answer else []
        return answer.get("response") if answer else {}

    def until(self, condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not condition(self):
            assert self.poll() is None, "the job ended"
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return self

    def outcome(self, url=None, seconds=90):
        """Its result if it gave one, and the message if it gave that."""
        deadline = time.monotonic() + seconds
        while (outputs := self.poll(url)) is None:
            assert time.monotonic() < deadline, "the job hangs"
            time.sleep(0.2)
        notes = outputs.get("notifications", {}).get("sendNotifications", [{}])
        return outputs.get(f"{self.name}-result", {}).get("data"), notes[0].get("message")

    def cancel(self):
        self.tab.post(callback_body(self.tab.callbacks, f"{self.name}-cancel.id", {}), cancelJob=self.handles["job"])


def callback_body(callbacks, output, values, boxes=()):
    """The request for the callback with this output. `values` are by id, and by name for the form's `boxes`."""
    callback = next(entry for entry in callbacks if output in entry["output"])

    def wire(id, prop):
        if not id.startswith("{"):
            return {"id": id, "property": prop, "value": values.get(id)}
        return [{"id": json.loads(id) | {"name": name}, "property": prop, "value": values[name]} for name in boxes]

    outputs = [wire(*each.rsplit(".", 1)) for each in callback["output"].strip(".").split("...")]
    body = {"output": callback["output"], "outputs": outputs if len(outputs) > 1 else outputs[0], "changedPropIds": []}
    return body | {
        side: [wire(each["id"], each["property"]) for each in callback[side]] for side in ("inputs", "state")
    }


def slider_moves(callbacks, model, case):
    """A function from a relative change in the model's volatility to the explorer's request."""
    boxes = {p.name: forms.rounded(p, value) for p, value in model_form.entries(type(model), model.values()).items()}
    context = context_of(model, case)
    name = next(name for name in boxes if name.startswith(model.vol_parameter))
    switches = {"explore-measure": "spread", "explore-smile-axis": "strike", "explore-response": "default"}
    fixed = boxes | switches | {"explore-context": context, "explore-results": "stack"}
    box = json.dumps(forms.part("box", "explore-form", name), sort_keys=True, separators=(",", ":"))

    def request(change):
        moved = fixed | {name: str(float(boxes[name]) * (1 + change))}
        return callback_body(callbacks, "explore-term.figure", moved, boxes) | {"changedPropIds": [f"{box}.value"]}

    return request
