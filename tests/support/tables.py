"""Writing tables in many forms, and importing them."""

import csv
import io
import struct
import zipfile
from datetime import date, datetime
from xml.sax.saxutils import escape

from wellnet.core.progress import Progress
from wellnet.core.tables.rules import ReadingRules
from wellnet.core.tables.table import Table

from . import ROOT

EXPORTS = ROOT / "tests" / "tables" / "exports"


def column(*cells):
    return Table("the table", {"field": cells}, len(cells))


def delimited(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


class Importer:
    """Imports text, bytes or a path through the frames, and keeps the notices as one text."""

    def __init__(self, folder):
        self.folder = folder
        self.notices = ""

    def file(self, content, name="table.csv"):
        if not isinstance(content, (str, bytes)):
            return content
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def __call__(self, content, well_file=None, rules=None, **options):
        from wellnet.frames import import_table

        progress = Progress()
        result = import_table(
            self.file(content),
            well_file=self.file(well_file, "wells.csv"),
            progress=progress,
            rules=ReadingRules(**(rules or {})),
            **options,
        )
        self.notices = "\n".join(progress.notices)
        return result


def readings(result, *fields):
    """The measurements as tuples, with dates as text."""
    table = result.measurements.assign(date=result.measurements["date"].dt.strftime("%Y-%m-%d"))
    return list(table[list(fields or ("well_id", "date", "value"))].itertuples(False, None))


def points(result):
    wells = result.wells
    return {name: (point.x, point.y) for name, point in zip(wells["well_id"], wells.geometry)}


def reasons(result):
    return dict(zip(result.rejected["line"], result.rejected["reason"]))


def _zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def xlsx(sheets, from_1904=False):
    """A workbook whose cells have types, as Excel saves it. `sheets` maps names to rows."""
    schemas = "http://schemas.openxmlformats.org"
    main = f'xmlns="{schemas}/spreadsheetml/2006/main"'
    relations = f"{schemas}/officeDocument/2006/relationships"
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    def cell(value, place):
        if isinstance(value, date):
            days = (datetime.fromisoformat(str(value)) - epoch).total_seconds() / 86400
            return f'<c r="{place}" s="1"><v>{days}</v></c>'
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f'<c r="{place}"><v>{value:.17g}</v></c>'

    def sheet(rows):
        return "".join(
            f'<row r="{number}">'
            + "".join(cell(v, f"{chr(65 + at)}{number}") for at, v in enumerate(row) if v != "")
            + "</row>"
            for number, row in enumerate(rows, 1)
            if row
        )

    numbered = list(enumerate(sheets, 1))
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    return _zipped(
        {
            "[Content_Types].xml": f'<Types><Override PartName="/" ContentType="{kind}"/></Types>',
            "xl/workbook.xml": f'<workbook {main} xmlns:r="{relations}">'
            + f'<workbookPr date1904="{int(from_1904)}"/><sheets>'
            + "".join(f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>' for n, name in numbered)
            + "</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": "<Relationships>"
            + "".join(
                f'<Relationship Id="r{n}" Type="{relations}/worksheet" Target="sheet{n}.xml"/>'
                for n, _ in numbered
            )
            + "</Relationships>",
            "xl/styles.xml": f'<styleSheet {main}><numFmts><numFmt numFmtId="164" '
            'formatCode="yyyy-mm-dd h:mm"/></numFmts><cellXfs><xf numFmtId="0"/>'
            '<xf numFmtId="164"/></cellXfs></styleSheet>',
            **{
                f"xl/sheet{n}.xml": f"<worksheet {main}><sheetData>{sheet(sheets[name])}"
                "</sheetData></worksheet>"
                for n, name in numbered
            },
        }
    )


def ods(rows):
    def cell(value):
        if isinstance(value, date):
            typed = f'office:value-type="date" office:date-value="{value}"'
        elif isinstance(value, str):
            typed = 'office:value-type="string"' * bool(value)
        else:
            typed = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {typed}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return _zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": '<?xml version="1.0"?><office:document-content><office:body>'
            f'<office:spreadsheet><table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xls(rows):
    """An Excel 97 workbook of text and numbers: BIFF8 records in a compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 6))

    texts = list(dict.fromkeys(value for row in rows for value in row if isinstance(value, str)))
    shared = b"".join(struct.pack("<HB", len(t), 1) + t.encode("utf-16-le") for t in texts)
    head = start(5) + record(0x42, struct.pack("<H", 1200)) + record(0xE0, bytes(20))
    tail = record(0xFC, struct.pack("<II", len(texts), len(texts)) + shared) + record(0xA)
    stream = head + record(0x85, struct.pack("<IHBB4s", len(head + tail) + 16, 0, 4, 0, b"Data"))
    stream += tail + start(16)
    stream += record(0x200, struct.pack("<IIHHH", 0, len(rows), 0, max(map(len, rows)), 0))
    for number, row in enumerate(rows):
        for at, value in enumerate(row):
            if isinstance(value, str):
                stream += record(0xFD, struct.pack("<HHHI", number, at, 0, texts.index(value)))
            else:
                stream += record(0x203, struct.pack("<HHHd", number, at, 0, value))
    stream += record(0xA)
    sectors = max(len(stream) // 512 + 1, 8)

    def entry(name, kind, child, first, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", label, len(label), kind, 1, -1, -1, child, first, size
        )

    chain = [-3, -2, *range(3, sectors + 2), -2]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16)
    header += struct.pack("<5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, sectors * 512)
    return (
        header.ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(sectors * 512, b"\0")
    )
