"""The report, in a headless browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from wfst_st import analyze_errors

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = "</script><script>document.title='run'</script> <img/src=x/onerror=alert(1)> {{data}}"
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")


def test_utterances_are_searched_filtered_and_sorted_and_stay_text(write, tmp_path):
    ref = ["human anatomy", "the red ship", "one two three", *["all is well"] * 150]
    heard = {
        "<b>first": ["human and that to me", "the red sheep", "one three", *ref[3:]],
        "second": [*ref[:2], HOSTILE, *ref[3:]],
    }
    gold = ["a b c d"] * len(ref)
    said = [[gold[0], "x x x d", "a b c x", *gold[3:]], gold]
    analyze_errors(
        [write(name, "\n".join(lines)) for name, lines in heard.items()],
        write("ref", "\n".join(ref)),
        translations=[write(f"said{n}", "\n".join(lines)) for n, lines in enumerate(said)],
        gold_translation=write("gold", "\n".join(gold)),
        normalize=False,
        html=tmp_path / "report.html",
    )
    with sync_playwright() as playwright:
        page, events = playwright.chromium.launch(executable_path=BROWSER).new_page(), []
        for event in ("pageerror", "dialog", "request", "console"):
            page.on(event, events.append)
        page.goto((tmp_path / "report.html").as_uri())
        articles = page.locator("article")

        assert articles.count() == 4 and "damage +75.0" in articles.first.inner_text()
        assert "from what was heard: x x x d" in articles.first.inner_text()
        page.select_option("#order", "errors")
        assert "and that to me" in articles.first.inner_text()
        page.select_option("#system", label="second")
        assert all(word in articles.inner_text() for word in HOSTILE.split())
        page.select_option("#system", "")
        page.get_by_role("cell", name="ship → sheep").click()
        assert articles.count() == 1 and "<b>first" in articles.inner_text()
        page.fill("#search", "IS WELL")
        page.select_option("#kind", "")
        assert page.inner_text("#count") == "300 of 306" and articles.count() == 100
        page.click("#more")
        assert articles.count() == 200
        assert page.title() == "Recognition errors" and page.locator("img").count() == 0
        assert len(events) == 1  # the request for the page itself
