"""As much of a WebDriver client as the check of the workbench needs."""

import base64
import json
import os
import shutil
import subprocess
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PORT = 9515
ENTER, ESCAPE, DOWN, F2 = "\ue007", "\ue00c", "\ue015", "\ue032"
# No proxy of the environment's is to see these requests.
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def until(what: str, holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not holds():
        if time.monotonic() > deadline:
            raise SystemExit(f"FAILED: waited in vain for {what}")
        time.sleep(0.05)


def call(path: str, body: object = None, method: str | None = None) -> Any:
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(f"http://127.0.0.1:{PORT}{path}", data, method=method)
    with OPENER.open(request, timeout=120) as response:
        return json.load(response)["value"]


def is_ready() -> bool:
    try:
        return bool(call("/status")["ready"])
    except OSError:
        return False


class Browser:
    def __init__(self, session: str) -> None:
        self.session = f"/session/{session}"

    def post(self, path: str, **body: object) -> Any:
        return call(self.session + path, body)

    def run(self, script: str, *args: object) -> Any:
        return self.post("/execute/sync", script=script, args=args)

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map((found) => found.textContent)"
        return list(self.run(script, selector))

    def expect(self, selector: str, text: str) -> None:
        until(f"{text!r} in {selector}", lambda: any(text in found for found in self.texts(selector)))

    def click(self, selector: str, text: str = "") -> None:
        """Clicks the last element of this kind that has the text in it."""
        self.expect(selector, text)
        place = max(place for place, found in enumerate(self.texts(selector)) if text in found)
        [element] = self.post("/elements", using="css selector", value=selector)[place].values()
        self.post(f"/element/{element}/click")

    def press(self, keys: str) -> None:
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.post("/actions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def emulate(self, width: int, height: int, scheme: str) -> None:
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.post("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=size)
        media = {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
        self.post("/goog/cdp/execute", cmd="Emulation.setEmulatedMedia", params=media)

    def save_screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(call(self.session + "/screenshot")))

    def complaints(self) -> list[str]:
        return [entry["message"] for entry in self.post("/se/log", type="browser")]


@contextmanager
def chromium() -> Iterator[Browser]:
    flags = ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking", "--no-proxy-server"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    wanted = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": flags}, "goog:loggingPrefs": {"browser": "WARNING"}}
    with subprocess.Popen(["chromedriver", f"--port={PORT}", "--silent"]) as driver:
        try:
            until("chromedriver", is_ready)
            browser = Browser(call("/session", {"capabilities": {"alwaysMatch": wanted}})["sessionId"])
            try:
                yield browser
            finally:
                call(browser.session, method="DELETE")
        finally:
            driver.terminate()
