"""Workbooks and Parquet files written part by part, as no well-behaved library would write them."""

import io
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq

_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STYLES = '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>'


def _links(*links):
    each = (
        f'<Relationship Id="{n}" Type="{_KINDS}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(links)
    )
    return f"<Relationships>{''.join(each)}</Relationships>"


def workbook_parts(*sheets, settings="", strings=()):
    """Each sheet is the XML of its rows. Style 1 is a date."""
    listed = "".join(f'<sheet name="Sheet{n}" r:id="{n}"/>' for n in range(len(sheets)))
    return {
        "_rels/.rels": _links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook xmlns:r="{_KINDS}">{settings}<sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _links(*(("worksheet", f"{n}.xml") for n in range(len(sheets)))),
        "xl/styles.xml": STYLES,
        "xl/sharedStrings.xml": f"<sst>{''.join(f'<si><t>{text}</t></si>' for text in strings)}</sst>",
        **{f"xl/{n}.xml": f"<worksheet><sheetData>{s}</sheetData></worksheet>" for n, s in enumerate(sheets)},
    }


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return data.getvalue()


def workbook(*sheets, **options):
    return zipped(workbook_parts(*sheets, **options))


def sheet(*rows):
    """Cells are numbers, text, or their own XML."""
    return "".join(f"<row>{''.join(map(_cell, row))}</row>" for row in rows)


def _cell(value):
    if not isinstance(value, str):
        return f"<c><v>{value}</v></c>"
    return value if value.startswith("<c") else f'<c t="inlineStr"><is><t>{value}</t></is></c>'


def parquet(columns, **options):
    data = io.BytesIO()
    pq.write_table(pa.table(columns), data, **options)
    return data.getvalue()
