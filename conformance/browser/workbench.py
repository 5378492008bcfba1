"""Uses `stkit web` in Chromium, by mouse and keyboard. `.ci/checks/workbench` runs it."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from webdriver import DOWN, ENTER, ESCAPE, F2, OPENER, Browser, chromium, until

STKIT = os.environ["STKIT"]
SCRIPT = "<script>document.title='run'</script>"
IMAGE = "<img src=x onerror=alert(1)>"


def check(holds: object, what: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {what}")
    print(f"ok: {what}")


@contextmanager
def workbench(browser: Browser, *flags: str) -> Iterator[str]:
    with subprocess.Popen([STKIT, "web", "--port", "0", *flags], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().split()[4].rstrip(";")
            browser.emulate(1400, 900, "light")
            browser.post("/url", url=url)
            yield url
            complaints = browser.complaints()
            check(not complaints, f"the browser has no complaint {complaints or ''}")
            browser.post("/url", url="about:blank")
        finally:
            server.terminate()
    check(server.returncode == 0, "it stops cleanly")


def play(browser: Browser, line: str) -> None:
    browser.press(F2 + line + ENTER)
    browser.expect("#feed .line", line)


def pay(browser: Browser) -> None:
    browser.click("#screen button", "Wallet")
    browser.expect("#screen button", "Send money")
    browser.press(DOWN + ENTER)
    browser.expect("#text", "Phone number")
    browser.press("5550100" + ENTER)
    browser.expect("#text", "Amount")
    browser.press(ESCAPE)
    browser.expect("#text", "Phone number")
    browser.press("5" + ENTER)
    browser.expect("#refusal", "3 to 20 digits")
    browser.press("550100" + ENTER)
    browser.expect("#text", "Amount")
    for key in "27⌫5":
        browser.click("#keypad button", key)
    browser.click("#key-ok")
    browser.expect("#text", "Send 25 to 5550100?")
    browser.press("1")
    browser.expect("#text", "PIN")
    check(browser.run("return document.getElementById('answer').type") == "password", "the PIN is hidden")
    browser.press("1234" + ENTER)
    browser.expect("#text", "Sent. The bank will reply.")
    check('SMS to 7001: "PAY 25 5550100"' in browser.texts("#notices li"), "the payment has gone out")


def open_an_apdu(browser: Browser) -> None:
    browser.click("#feed summary", "FETCHDISPLAY TEXT")
    browser.click(".side li div", "text string")
    marked = bytes.fromhex("".join(browser.texts(".bytes .marked")))
    check(marked == b"\x8d\x1b\x04Sent. The bank will reply.", "an object marks its own bytes")


def look(browser: Browser) -> None:
    folder = os.environ.get("SCREENSHOTS")
    for name, width, height, scheme in [("light", 1400, 900, "light"), ("dark", 1400, 900, "dark"), ("medium", 760, 1200, "light"), ("narrow", 320, 1800, "dark")]:
        browser.emulate(width, height, scheme)
        until("the end of the exchange", lambda: browser.run("const f = document.getElementById('feed'); return f.scrollHeight - f.scrollTop - f.clientHeight < 40"))
        check(browser.run("return [...document.querySelectorAll('.subject')].every((found) => found.offsetHeight < 40)"), f"the {name} rows are legible")
        check(browser.run("return document.documentElement.scrollWidth <= innerWidth"), f"the {name} page fits its window")
        if folder:
            browser.save_screenshot(Path(folder) / f"{name}.png")
    browser.emulate(1400, 900, "light")


def use_the_controls(browser: Browser) -> None:
    browser.click("#key-ok")
    browser.expect("#screen button", "Wallet")
    for group in ("Messages", "Calls", "Events"):
        browser.click("#controls summary", group)
    labels = browser.texts("#controls button")
    for label in labels:
        if label in ("Time out", "Answer", "Hang up", "Drop", "Close browser", "Next result"):
            continue
        lines = len(browser.texts("#feed .line"))
        browser.run("[...document.querySelectorAll('#controls button')][arguments[0]].click()", labels.index(label))
        until(label, lambda: len(browser.texts("#feed .line")) > lines)
        check(browser.texts("#refusal") == [""], f"the control {label!r} works")
    play(browser, "reset")
    play(browser, "set counter 1")
    browser.click("#controls button", "Secured SMS")
    browser.expect("#feed .failure", "its counter is 1")
    browser.click("#tabs button", "Files")
    browser.click("#files summary", "EF_ICCID")
    browser.expect("#files details[open] pre", "98 00 01 00")


def take_a_call(browser: Browser) -> None:
    play(browser, "service normal")
    places = set()
    for label, selector, text in [("Ring", "#network", "Ringing"), ("Answer", "#notices", "in a call"), ("Drop", "#notices", "has ended"), ("Hang up", "#refusal", "no call")]:
        browser.click("#controls button", label)
        browser.expect(selector, text)
        places.add(browser.run("return document.getElementById('controls').offsetTop"))
    check(len(places) == 1, "the controls stay where they are")


def type_ahead(browser: Browser) -> None:
    with workbench(browser, "--applet", "wallet", "--applet", "call-guard") as url:
        browser.expect("#screen button", "Wallet")
        browser.press(f"1{DOWN}{ENTER}5550100{ENTER}25{ENTER}{ESCAPE}{ESCAPE}")
        browser.expect("#feed .line", "back")
        until("six lines", lambda: len(browser.texts("#feed .line")) == 6)
        lines = ['select "Wallet"', 'select "Send money"', 'input "5550100"', 'input "25"', "back", "back"]
        check(browser.texts("#feed .line") == lines, "keys that are typed ahead meet their own screens")
        play(browser, "leave")
        browser.press(ESCAPE)
        browser.expect("#screen button", "Call guard")
        browser.click("#keypad button", "↓")
        browser.click("#key-ok")
        browser.click("#screen button", "Make a call")
        browser.press(f"5550100{ENTER}Y")
        browser.expect("#text", "Connected")
        play(browser, "yes")
        browser.expect("#refusal", "cannot answer")
        OPENER.open(url + "api/line", b"ok").close()
        until("another window's line to clear the refusal", lambda: browser.texts("#refusal") == [""])


def replay(url: str, scratch: Path) -> None:
    scenario = scratch / "saved.stk"
    scenario.write_bytes(OPENER.open(url + "scenario.stk").read())
    check('input "1234"' in scenario.read_text(), "the scenario has what was typed")
    subprocess.run([STKIT, "run", scenario], check=True)


def show_markup_as_text(browser: Browser, scratch: Path) -> None:
    deck = scratch / f"{IMAGE}.wml"
    deck.write_text(f"<wml><card><p>{SCRIPT.replace('<', '&lt;')}</p></card></wml>")
    with workbench(browser, "--page", str(deck)):
        browser.click("#screen button", IMAGE)
        browser.expect("#text", SCRIPT)
        browser.click("#feed summary", "FETCHDISPLAY TEXT")
        browser.expect(".side li div", SCRIPT)
        browser.expect("#registry dd", IMAGE)
        play(browser, f'incoming sms 1 "{SCRIPT}"')
        browser.expect("#notices li", SCRIPT)
        check(not browser.texts("main script, main img"), "an applet's markup makes no element")
        check(browser.run("return document.title") == "stkit workbench", "its script is shown, and not run")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        with workbench(browser) as url:
            pay(browser)
            open_an_apdu(browser)
            look(browser)
            use_the_controls(browser)
            take_a_call(browser)
            replay(url, Path(scratch))
        type_ahead(browser)
        show_markup_as_text(browser, Path(scratch))


if __name__ == "__main__":
    main()
