"""Controls headless Chromium through ChromeDriver, using only Python's standard library."""

import base64
import contextlib
import http.client
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

TAB, ENTER, CONTROL, ESCAPE = "\ue004", "\ue007", "\ue009", "\ue00c"
PAGE_DOWN, END, HOME, LEFT, UP, RIGHT, DOWN = "\ue00f", "\ue010", "\ue011", "\ue012", "\ue013", "\ue014", "\ue015"

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
         "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"]
TIME_LIMIT = 120  # seconds


def find_program(name):
    path = shutil.which(name)
    if not path:
        raise AssertionError(f"{name} is not on PATH. On Debian, install chromium and chromium-driver.")
    return path


def wait_until(condition, what):
    deadline = time.monotonic() + TIME_LIMIT
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"Gave up waiting for {what}.")
        time.sleep(0.05)
    return value


class Browser:
    def __enter__(self):
        with contextlib.ExitStack() as cleanup:
            folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="argosy-", ignore_cleanup_errors=True)))
            flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}"]
            if os.geteuid() == 0:
                flags.append("--no-sandbox")  # Chromium does not start as root with its sandbox on.
            options = {"goog:chromeOptions": {"binary": find_program("chromium"), "args": flags},
                       "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"}}
            self._start_driver(folder / "driver.log", cleanup)
            session = self._request("POST", "/session", {"capabilities": {"alwaysMatch": options}})
            self._session = f"/session/{session['sessionId']}"
            cleanup.callback(self._request, "DELETE", self._session)
            self.resize(1280, 900)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *error):
        self._cleanup.close()

    def open(self, path):
        """Loads a file, and discards the earlier console messages and requests."""
        self._post("/url", url="about:blank")
        self.console()
        self.requests()
        self._post("/url", url=Path(path).resolve().as_uri())
        self._wait_for_redraw()

    def click(self, css):
        # The element is scrolled to the centre first, so that no sticky header covers it.
        self.script("document.querySelector(arguments[0])?.scrollIntoView({block: 'center', inline: 'center'})", css)
        self._wait_for_redraw()
        self._post(f"{self._element(css)}/click")
        self._wait_for_redraw()

    def text(self, css):
        """Returns the visible text of the first element that matches the selector."""
        return self._request("GET", f"{self._session}{self._element(css)}/text")

    def keys(self, *texts):
        """Types into the focused element. A CONTROL key stays pressed until the end of the text that contains it."""
        actions = []
        for text in texts:
            for key in text:
                actions += [{"type": kind, "value": key} for kind in (["keyDown"] if key == CONTROL else ["keyDown", "keyUp"])]
            if CONTROL in text:
                actions.append({"type": "keyUp", "value": CONTROL})
        self._post("/actions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])
        self._wait_for_redraw()

    def script(self, js, *arguments):
        """Runs JavaScript as the body of a function, and returns the function's result."""
        return self._post("/execute/sync", script=js, args=arguments)

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self._request("GET", f"{self._session}/screenshot")))

    def resize(self, width, height):
        self._devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self._wait_for_redraw()

    def prefer(self, scheme):
        """Sets the colour scheme, "light" or "dark"."""
        self._devtools("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self._wait_for_redraw()

    def console(self):
        """Returns the console messages since the last call, including uncaught errors and violations of the security policy."""
        return [entry["message"] for entry in self._post("/se/log", type="browser")]

    def requests(self):
        """Returns the addresses that the page has requested since the last call."""
        events = [json.loads(entry["message"])["message"] for entry in self._post("/se/log", type="performance")]
        return [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]

    def _start_driver(self, log, cleanup):
        with log.open("w") as output:
            driver = subprocess.Popen([find_program("chromedriver"), "--port=0"], stdout=output, stderr=output,
                                      start_new_session=True)

        def stop():
            # The whole process group is killed, so that no browser outlives a driver that has failed.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(driver.pid, signal.SIGKILL)
            driver.wait()

        def announced():
            assert driver.poll() is None, f"chromedriver ended:\n{log.read_text()}"
            return re.search(r"started successfully on port (\d+)\.", log.read_text())

        cleanup.callback(stop)
        self._port = int(wait_until(announced, "chromedriver to start")[1])

    def _wait_for_redraw(self):
        """Waits for two animation frames. By then the page has reacted to a scroll or a change of size."""
        self.script("return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done())))")

    def _element(self, css):
        (reference,) = self._post("/element", using="css selector", value=css).values()
        return f"/element/{reference}"

    def _devtools(self, command, **parameters):
        return self._post("/goog/cdp/execute", cmd=command, params=parameters)

    def _post(self, path, **body):
        return self._request("POST", self._session + path, body)

    def _request(self, method, path, body=None):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self._port, timeout=TIME_LIMIT)) as connection:
            connection.request(method, path, None if body is None else json.dumps(body), {"Content-Type": "application/json"})
            response = connection.getresponse()
            value = json.load(response)["value"]
        if response.status != 200:
            raise AssertionError(f"{method} {path}: {value['message']}")
        return value
