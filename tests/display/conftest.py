import subprocess
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import pytest


class Dom(HTMLParser):
    """Reads the well-nested HTML that kc and Chromium write into an element tree."""

    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag == "meta":
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


@pytest.fixture
def parse():
    def parse(html):
        dom = Dom()
        dom.feed(html.encode().decode())  # it must survive being written as UTF-8
        return dom.tree.close()

    return parse


@pytest.fixture
def browse(tool, parse, tmp_path):
    """Opens HTML in a Chromium that has no network, and gives the DOM that it ends up with."""
    chromium = tool("chromium", "chromium-browser", "google-chrome")

    def browse(html):
        file = tmp_path / "page.html"
        file.write_text(html, "utf-8")
        command = [
            chromium,
            "--headless",
            "--no-sandbox",  # containers and CI runners seldom allow one
            "--disable-gpu",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            f"--user-data-dir={tmp_path / 'profile'}",
            "--dump-dom",
            file.as_uri(),
        ]
        return parse(subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode())

    return browse


@pytest.fixture
def hostile():
    """Names that break out of text, attributes, comments and titles, each short enough to be shown whole."""
    return ["<script>x</script>", '"><img src=x>', "' onload='x", "</title></svg>", "<!--&amp;", "]]>$a$"]
