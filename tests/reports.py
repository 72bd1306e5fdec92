"""Writes the command's three reports, and runs the HTML in headless Chromium."""

import csv
import io
import json
import os
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import pytest

from command import PATIENCE, emm_tau, write


class Reports:
    """All three reports of one run."""

    def __init__(self, product, name, *arguments):
        self.folder = product.new_folder(name)
        paths = {kind: self.folder / f"report.{kind}" for kind in ("json", "csv", "html")}
        self.run = emm_tau(product, *(f"--{kind}={path}" for kind, path in paths.items()), *arguments)
        self.texts = {kind: path.read_bytes().decode() for kind, path in paths.items()}
        self.json = json.loads(self.texts["json"])
        self.rows = list(csv.DictReader(io.StringIO(self.texts["csv"].removeprefix("\ufeff"), newline="")))

    def page(self, then=""):
        """The document after its script, and then this one, have run."""
        path = write(self.folder / "driven.html", f"{self.texts['html']}<script>{then}</script>".encode())
        return Document(chromium(self.folder, "--dump-dom", path.as_uri())).close()


def chromium(folder, *arguments):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
               "--host-resolver-rules=MAP * ~NOTFOUND"]
    return subprocess.run(["chromium", "--headless", "--disable-gpu", "--no-first-run", *offline,
                           *["--no-sandbox"] * (os.geteuid() == 0), f"--user-data-dir={folder / 'chromium'}",
                           *arguments], capture_output=True, check=True, timeout=PATIENCE).stdout.decode()


class Document(HTMLParser):
    """Chromium's HTML as an ElementTree."""

    def __init__(self, html):
        super().__init__()
        self.builder = TreeBuilder()
        self.handle_endtag, self.handle_data = self.builder.end, self.builder.data
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        if tag in ("meta", "input", "img"):
            self.builder.end(tag)

    def close(self):
        return self.builder.close()


def text_of(element):
    return "".join(element.itertext())


def of_class(root, name):
    return [element for element in root.iter() if name in element.get("class", "").split()]


def kpis(page):
    return {figure.tail: figure.text for figure in of_class(page, "kpis")[0].iter("b")}


def table(page, name):
    return [[text_of(cell) for cell in row] for row in page.iterfind(f".//section[@id='{name}']//tbody/tr")]
