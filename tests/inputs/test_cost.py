"""Small files that are costly to read go to a job, and are limited there."""

import io
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.io import savemat

from arraydash import InputError, Pattern
from arraydash.inputs.cost import is_costly, is_costly_design, read_json


def deflated(**members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return saved.getvalue()


def remarks(rows):
    """A workbook whose rows all point to one long remark."""
    book = Workbook()
    book.active.append([0, 0])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    row = '<row><c><v>1</v></c><c t="s"><v>0</v></c></row>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/remarks.xml" ContentType="{kind}"/><Override'.encode()
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"<Override", listed, 1)
    parts["xl/remarks.xml"] = f"<sst {main}><si><t>{'x' * 32_000}</t></si></sst>"
    parts["xl/worksheets/sheet1.xml"] = (
        f"<worksheet {main}><sheetData>{row * rows}</sheetData></worksheet>"
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def test_only_small_plain_text_is_read_in_the_web_worker():
    savemat(matrix := io.BytesIO(), {"gain_db": np.zeros(9)}, do_compression=True)
    table = b"0,1\n" * 100_000
    assert not is_costly([table])
    assert is_costly([table, table])
    ragged = b"," * 50_000 + b"\n0,1" * 300
    for data in (matrix.getvalue(), remarks(1), b"\xd0\xcf\x11\xe0", deflated(a_ffd=""), ragged):
        assert is_costly([data])


def test_an_exported_zip_counts_its_design_and_session_but_not_its_tables():
    assert not is_costly_design(deflated(design_toml="", workbench_json="{}", a_csv=bytes(10**6)))
    assert is_costly_design(deflated(design_toml="", workbench_json="[]," * 10**6))
    assert is_costly_design(deflated(design_toml="#" * 10**6))


def test_a_workbook_s_text_counts_against_the_limit():
    with pytest.raises(InputError, match="over 50 MB of text"):
        Pattern.read(remarks(2000), "remarks.xlsx")


def test_json_is_counted_before_it_is_parsed():
    assert read_json(b'{"pins": []}', "w.json") == {"pins": []}
    with pytest.raises(InputError, match="over 1,000,000 lists"):
        read_json(b"[" + b"[]," * 10**6 + b"0]", "w.json")
    with pytest.raises(InputError, match="not valid JSON"):
        read_json(b"[" * 10**5, "w.json")
