"""The report of `reduce` and `review`, on a synthetic site with a plume, a cluster and a nest."""

import datetime
import html
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support.records import as_frames
from wellnet import frames
from wellnet.core.errors import Cancelled
from wellnet.core.presentation import page as page_module
from wellnet.core.presentation.rendering import Picture
from wellnet.core.progress import Progress
from wellnet.core.reports import plain_warnings
from wellnet.core.runs.record import read_record

SITE = "Mill <b> & Sons </style>"
_RANDOM = np.random.default_rng(5)
XY = np.vstack([_RANDOM.uniform(0, 4000, (22, 2)), _RANDOM.normal(2000, 40, (10, 2))])
XY[-3:] = XY[-1]
LEVELS = 2 + 400 * np.exp(-np.sum((XY - 2000) ** 2, axis=1) / 900**2)
IDS = [f"4331{well:04}" for well in range(len(XY))]
LABELS = [f"North field-{well}" for well in range(len(XY))]
CLEANEST = int(LEVELS.argmin())


def site():
    noise = np.random.default_rng(6).lognormal(0, 0.1, (len(XY), 12))
    wells, record = as_frames(XY, LEVELS[:, None] * noise)
    record = record.assign(analyte="nitrate", unit="mg/L", result=record["result"].astype(str))
    record.loc[record["well"] == f"W{CLEANEST}", "result"] = "<3"
    record["well"] = record["well"].map(dict(zip(wells["well"], IDS)))
    return wells.assign(well=IDS, local=LABELS), record


def options(**changes):
    naming = {"site_name": SITE, "label_field": "local", "currency": "€", "id_field": "well"}
    quick = {"variogram": "nugget(0.05) + exponential(3, 900) + transform(log)", "effort": "quick"}
    return {**naming, **quick, "standard": 50, "progress": Progress(), **changes}


def words_of(markup):
    spaced = re.sub("<[^>]*>", " ", re.sub("</?span[^>]*>", "", markup))
    return " ".join(html.unescape(spaced).split())


def section(page, heading):
    return page.partition(f"<h2>{heading}</h2>")[2].partition("<h2>")[0]


def cover(page):
    return re.search('<section class="cover">.*?</section>', page, re.S)[0]


def undrawn(result, monkeypatch, **changes):
    """The report without its pictures, which are slow."""
    monkeypatch.setattr(page_module, "render", lambda _: Picture(b""))
    account = result._account
    return account.report.render(replace(account.build_record({}, Progress()), **changes))


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    path, (wells, record) = tmp_path_factory.mktemp("signed") / "review.html", site()
    given = options(keep_count=12, well_cost=200, must_drop=wells.index == CLEANEST)
    return frames.review(wells, record, report=path, **given), path.read_text(encoding="utf-8")


def test_page_one_has_all_that_is_signed(reviewed):
    result, page = reviewed
    words = words_of(cover(page))
    written = datetime.date.fromisoformat(re.search("<time>(.*?)</time>", page)[1])
    assert 0 <= (datetime.date.today() - written).days <= 1
    assert words.startswith(SITE) and page.count("</style>") == 1
    saved = 200 * (12 / result.wells["months_now"] - (12 / result.wells["months"]).fillna(0)).sum()
    for part in (
        "Keep 12 of the 32 wells",
        f"That saves €{saved:,.0f}",
        f"Dropped by the user's order, and not on the evidence: 1 well ({LABELS[CLEANEST]})",
        "The size of the cut was set by the user",
        "changes the map of nitrate",
        "Approved by",
    ):
        assert part in words
    assert cover(page).count("<img") == 1


def test_sentences_use_display_names_and_tables_both(reviewed):
    result, page = reviewed
    for said in (words_of(cover(page)), result.summary(), words_of(section(page, "Checks"))):
        assert "North field-" in said and "4331" not in re.sub("Warning: .*", "", said)
    for heading, keep in (("Wells to drop", 0), ("Wells to keep", 1)):
        rows = re.findall(
            r"<tr>(?:<td class=\"number\">\d+</td>)?<td>(.*?)</td>", section(page, heading)
        )
        wells = result.wells[result.wells["keep"] == keep]
        assert sorted(map(words_of, rows)) == sorted(wells["local"] + " " + wells["well"])
        assert "nitrate (mg/L)" in section(page, heading)


def test_no_name_is_left_free_to_break(reviewed):
    body = re.sub('<div hidden>.*|alt="[^"]*"', "", reviewed[1], flags=re.S)
    assert "North field" not in re.sub('<span class="name">North field-\\d+</span>', "", body)


def test_a_well_of_non_detects_shows_its_limit_and_no_substitute(reviewed):
    row = re.search(f"{IDS[CLEANEST]}</small>.*?</tr>", section(reviewed[1], "Wells to drop"))[0]
    assert "&lt;3<" in row and ">1.5<" not in row


def test_every_dropped_well_is_charted_with_each_of_its_readings(reviewed):
    result, page = reviewed
    charts = re.findall(
        "<div><b>(.*?)</b><i>(.*?)</i>(.*?)</div>",
        section(page, "Each dropped well beside its stand-in"),
    )
    dropped, label_of = result.wells.query("keep == 0"), dict(zip(IDS, LABELS))
    found = {re.sub(r"^\d+\. ", "", words_of(title)): words_of(other) for title, other, _ in charts}
    assert found == {
        row.local: f"Stand-in {label_of[row.stand_in]}" if row.stand_in in IDS else "No stand-in"
        for row in dropped.itertuples()
    }
    own = [drawing.partition('class="dropped"')[2] for *_, drawing in charts]
    assert {each.count("h0") + each.count("z") for each in own} == {12}


def test_the_cap_on_charts_is_stated(monkeypatch):
    monkeypatch.setattr("wellnet.core.reports.record_charts.MOST_CHARTS", 5)
    wells, record = site()
    network = wells.index % 3 == 0
    result = frames.reduce(wells, measurements=record, network=network, **options())
    page = undrawn(result, monkeypatch)
    assert page.count("<svg") == 5 and "at most 5 such charts" in page
    assert "chosen beforehand, by hand or in a what-if" in words_of(cover(page))
    assert "The search ran" not in page and "optimum is proved" not in page


def test_warnings_are_in_words_with_the_gravest_first(reviewed, monkeypatch):
    notice = "Warning: The ids are read by row (ID_FIELD). Choose them, or clear PROTECT_FLAGGED."
    page = undrawn(reviewed[0], monkeypatch, notices=[notice])
    warnings = [
        words_of(each) for each in re.findall("<li>(.*?)</li>", page.partition("<h2>The maps")[0])
    ]
    assert warnings[0] == "The ids are read by row."
    failed = {check.name for check in reviewed[0].checks if not check.passed}
    assert "No well of concern is dropped" in failed and len(warnings) > len(failed)
    jargon = r"[A-Z]+_[A-Z]+|variogram|krig|z-score|RMS|sentinel|criterion|check"
    assert not re.search(jargon, " ".join(warnings))


def test_every_check_that_can_fail_has_plain_words(reviewed):
    """They are found by the checks' names, so a check that is renamed must not lose them."""
    source = Path(plain_warnings.__file__).read_text(encoding="utf-8")
    names = {check.name.partition(" (")[0] for check in reviewed[0].checks}
    assert len(names) > 15 and [name for name in names if f'"{name}"' not in source] == []


def test_a_bare_field_says_that_its_unit_is_not_known(monkeypatch):
    wells = site()[0].assign(level=XY[:, 0] / 100)
    given = options(standard=None, variogram="nugget(1) + spherical(50, 3000)")
    page = undrawn(frames.reduce(wells, "level", 20, **given), monkeypatch)
    assert re.search(r"typical error of [\d.]+ in the unit of level", words_of(cover(page)))
    assert "level (unit as recorded)" in section(page, "Wells to drop")


def test_the_record_is_hidden_json_and_a_table(reviewed):
    page = reviewed[1]
    shown = words_of(re.sub("<div hidden>.*", "", section(page, "Run record"), flags=re.S))
    record = read_record(page)
    assert "KEEP_COUNT 12" in shown and record.inputs["INPUT"].sha256 in shown
    assert "{" not in shown and record.parameters["SITE_NAME"] == SITE


def test_drawing_can_be_cancelled(reviewed):
    account = reviewed[0]._account
    with pytest.raises(Cancelled):
        account.report.render(
            account.build_record({}, Progress()), Progress(is_cancelled=lambda: True)
        )


@pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")),
    reason="printing needs chromium and poppler-utils",
)
def test_page_one_stays_one_page_however_many_the_warnings(reviewed, monkeypatch, tmp_path):
    """On Letter, which is shorter than A4."""
    picture = re.search("<div><img.*?</div>", reviewed[1])[0]
    notices = [f"Warning: Doubt number {at}{' goes on and on' * at}." for at in range(15)]
    page = undrawn(reviewed[0], monkeypatch, notices=notices)
    page = page.replace("<figure>", f"<figure>{picture}", 1)
    source, printed = tmp_path / "report.html", tmp_path / "report.pdf"
    source.write_text(page.replace("</style>", "@page { size: letter }</style>"), "utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path}/profile"]
    command = ["chromium", *flags, f"--print-to-pdf={printed}", source.as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    text = subprocess.check_output(["pdftotext", printed, "-"], encoding="utf-8")
    first, second, *_ = text.split("\f")
    assert all(part in first for part in ("Doubt number 0", "See the next page", "Approved by"))
    assert second.lstrip().startswith("Further warnings") and "Doubt number 14" in second
    assert '"format"' not in text and not re.search(r"North\s*\n|field-\s*\n", text)


def test_a_python_call_can_be_cancelled_while_its_report_is_drawn(tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(page_module, "render", lambda draw: drawn.append(draw) or Picture(b""))
    given = options(keep_count=12, progress=Progress(is_cancelled=lambda: bool(drawn)))
    with pytest.raises(Cancelled):
        frames.reduce(
            site()[0].assign(nitrate=LEVELS), "nitrate", report=tmp_path / "r.html", **given
        )
    assert not list(tmp_path.iterdir())
