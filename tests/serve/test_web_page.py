"""The page, in a headless browser whose microphone plays a file."""

import contextlib
import shutil

import pytest
import soundfile
from live import RATE, STATION, STATION_FILE, TAXI, joined, pause
from playwright.sync_api import expect, sync_playwright

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "<img src=x onerror=alert(1)>"
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")


@contextlib.contextmanager
def page_of(server, microphone, path="/"):
    """On a phone. It must ask nothing of any other place, and nothing may go wrong in it."""
    flags = ["--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"]
    flags.append(f"--use-file-for-fake-audio-capture={microphone}%noloop")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=flags)
        page, troubles, asked = browser.new_page(viewport={"width": 360, "height": 740}), [], []
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda trouble: troubles.append(trouble))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(server.url + path)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert not troubles and all(url.startswith((server.url, "data:", "blob:")) for url in asked)


def test_speaking_shows_the_intent_its_slots_and_the_lattice(orders, tmp_path):
    soundfile.write(tmp_path / "said.wav", joined(pause(0), TAXI, STATION), RATE)
    with page_of(orders, tmp_path / "said.wav") as page:
        page.get_by_role("button", name="Speak").click()
        expect(page.locator(".accepted h2")).to_have_text("call_taxi", timeout=30_000)
        expect(page.locator("mark")).to_have_text("half past sixtime")
        expect(page.locator(".accepted")).to_contain_text("06:30")
        assert (
            page.locator(".lattice img").first.evaluate(
                "img => img.decode().then(() => img.naturalWidth)"
            )
            > 300
        )
        expect(page.locator(".refused h2")).to_contain_text("Refused: ", timeout=30_000)
        page.get_by_role("button", name="Stop").click()
        expect(page.locator("#problem")).to_be_hidden()


def test_typing_and_a_file_are_translated_and_text_stays_text(translator):
    with page_of(translator, STATION_FILE) as page:
        page.set_input_files("#file", STATION_FILE)
        expect(page.locator(".words")).to_have_text("¿Dónde está la estación?", timeout=30_000)
        page.fill("#text", MARKUP)
        page.press("#text", "Enter")
        expect(page.locator("article")).to_have_count(2)
        assert page.locator("article").first.locator("img").count() == 0
        answer = {"intent": MARKUP, "text": MARKUP, "confidence": 1, "slots": []}
        assert MARKUP in page.evaluate("answer => cardFor(answer, 'intent').textContent", answer)


def test_the_api_page_lists_the_routes(orders):
    with page_of(orders, STATION_FILE, "/docs") as page:
        expect(page.locator("h2", has_text="PUT /v1/lists/{name}")).to_be_visible()
