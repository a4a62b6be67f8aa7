"""The things that a person does in the dashboard."""

import shutil
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

from pricing import Case

# The headless shell is the same engine without the desktop browser around it, and takes less of the processor.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        quiet = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-quic",
            "--disable-gpu-compositing",
        ]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)
        yield browser
        browser.close()


class User:
    def __init__(self, page):
        self.page = page

    def visit(self, route):
        self.page.goto(route)
        self.settle()

    def reload(self):
        self.settle()
        self.page.reload()
        self.settle()

    def settle(self):
        """Waits until no callback has been pending, and no chart or grid awaited, for a moment."""
        self.page.wait_for_selector(".results")
        self.page.evaluate("window.busyAt = Date.now()")
        self.page.wait_for_function(
            """() => {
                const calls = store.getState().callbacks;
                if (["requested", "prioritized", "blocked", "executing", "watched"].some((list) => calls[list].length))
                    window.busyAt = Date.now();
                if (document.querySelector(".awaited")) window.busyAt = Date.now();
                return Date.now() - window.busyAt > 450;
            }""",
            polling=30,  # polling by frames would keep Chromium drawing
            timeout=90_000,
        )

    def go(self, name):
        self.page.locator("nav").get_by_text(name, exact=True).click()
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def choose(self, label, option):
        self.page.get_by_role("textbox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def segment(self, label, option):
        self.page.get_by_role("radiogroup", name=label).get_by_text(option, exact=True).click()
        self.settle()

    def box(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.box(label).fill(str(text))
        self.settle()

    def message(self, label):
        return self.page.locator(".field", has=self.box(label)).locator(".error")

    def card(self, title):
        return self.page.locator(".card", has=self.page.get_by_role("heading", name=title, exact=True))

    def cell(self, title, row, column):
        return self.card(title).locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]')

    def edit(self, title, row, column, text):
        self.cell(title, row, column).dblclick()
        self.cell(title, row, column).locator("input").fill(str(text))
        self.page.keyboard.press("Enter")
        self.settle()

    def figure(self, label):
        return self.page.locator(".figure", has=self.page.get_by_text(label, exact=True)).locator(".value")

    def traces(self, title):
        plot = self.card(title).locator(".js-plotly-plot")
        expect(plot.locator(".trace").first).to_be_attached()
        return {trace["name"]: trace for trace in plot.evaluate("plot => plot.data")}

    def upload(self, where, *names_and_contents):
        with TemporaryDirectory() as folder:
            files = [Path(folder) / name for name in names_and_contents[::2]]
            for file, data in zip(files, names_and_contents[1::2], strict=True):
                file.write_bytes(data.encode() if isinstance(data, str) else data)
            self.page.locator(f"#{where} input[type=file]").set_input_files(files)
            self.settle()

    def download(self, button):
        with self.page.expect_download(timeout=90_000) as download:
            button.click()
        return Path(download.value.path()).read_bytes()

    def saved_case(self):
        return Case.from_json(self.saved_file())

    def saved_file(self):
        self.press("Save")
        file = self.download(self.page.get_by_role("button", name="Download as a file"))
        expect(self.page.get_by_role("dialog")).to_be_hidden()
        return file

    def save_to_library(self, note=""):
        self.press("Save")
        self.box("Note").fill(note)
        self.press("Save to the library")

    def forget_everything(self):
        self.press("Forget")
        with self.page.expect_navigation():
            self.page.get_by_role("button", name="Forget everything").click()
        self.settle()

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()
