from html.parser import HTMLParser

from sam_recon.formats.reports.sweep_report import write_sweep_report
from sam_recon.formats.reports.sweep_table import read_sweep_table, write_sweep_table

ID, REASON = "<b>één</b> & $x^$", 'No <script>alert("points")</script>'
START = {"id": ID, "status": "ok", "reason": ""}
ROWS = [
    {**START, "run": "unmasked", "method": "unmasked", "setting": "", "kept_share": 1.0, "faces": 12_000},
    {**START, "run": "a", "method": "canny", "setting": "keep_share", "value": 0.4, "kept_share": 0.4, "faces": 9000},
    {**START, "run": "b", "method": "poisson", "setting": "depth", "value": 1.0, "status": "failed", "reason": REASON},
]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_report_needs_no_other_file_and_keeps_text_as_text(tmp_path):
    write_sweep_report(tmp_path / "sweep.html", ROWS, {"point_grids": "<i>.json"})
    page = Page((tmp_path / "sweep.html").read_text(encoding="utf-8"))
    assert {f"Building {ID}", REASON, "<i>.json", "12,000"} <= set(page.texts)
    assert not page.tags & {"b", "i", "script"}
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"]


def test_the_table_gives_its_rows_back(tmp_path):
    write_sweep_table(tmp_path / "sweep.gpkg", ROWS, {ID: "POLYGON ((0 0, 1 0, 0 1, 0 0))"}, "EPSG:28992")
    assert read_sweep_table(tmp_path / "sweep.gpkg") == ROWS
