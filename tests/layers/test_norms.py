"""The built-in tables, and a user's own as spreadsheets save them."""

import pytest

from gasloss.core.errors import InputError
from gasloss.layers.norms import BUILT_IN, read_norms

HEADER = "model,dn,q_max_m3h,kv\n"


def meters(folder, text, encoding="utf-8"):
    (folder / "Meters.CSV").write_bytes(text.encode(encoding))
    return read_norms(folder)


def test_the_built_in_tables_are_stamped_and_refer_only_to_each_other():
    norms = read_norms()
    assert norms.notes == ()
    assert all(p.read_bytes().startswith(b"# gasloss-norms 1") for p in BUILT_IN.glob("*.csv"))
    assert {row.use for row in (*norms.heat_norms, *norms.buildings)} <= {u.use for u in norms.uses}
    assert {r.appliances for r in norms.simultaneity} == {r.appliances for r in norms.appliances}
    for rows in (norms.regulators, norms.filters, norms.meters):
        assert [norms.find(rows, row.model) for row in rows] == list(rows)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + "Счётчик 1,50,1600,17.5\n", "utf-8-sig"),
        ("Model;DN;Q max m3h;kv;note\r\nСчётчик 1;50;1 600;17,5;new\r\n;;;;\r\n", "cp1251"),
        ("Our meters\n\nkv\tdn\tq_max_m3h\tmodel\n17,5\t50\t1600,0\t Счётчик 1 \n", "utf-16"),
        ('sep=,\n"# gasloss-norms 1",,,\n' + HEADER + '"Счётчик 1","50","1600","17,5"', "utf-8"),
    ],
)
def test_a_table_as_a_spreadsheet_saves_it_replaces_only_that_table(tmp_path, text, encoding):
    norms = meters(tmp_path, text, encoding)
    assert [tuple(vars(row).values()) for row in norms.meters] == [("Счётчик 1", 50, 1600, 17.5)]
    assert norms.filters == read_norms().filters
    assert "Meters.CSV" in str(norms.notes[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + 'a,50,"1,600",17.5', "line 2, column q_max_m3h: “1,600” may be thousands"),
        (HEADER.replace(",", ";") + "a;50;1.600;17,5", "“1.600” may be thousands"),
        (HEADER + "a,50,65,17,5", "line 2: more values"),
        (HEADER + "a,50,65,", "column kv: the cell is empty"),
        (HEADER + "a,50,65,0", "0 is not from"),
        (HEADER + "a,50,lots,1", "“lots” is not a number"),
        (HEADER, "has no rows"),
        ("model,dn\na,50", "needs a header row"),
        ("# gasloss-norms 2\n" + HEADER, "newer GasLoss"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        meters(tmp_path, text)


def test_a_wrong_folder_is_refused(tmp_path):
    (tmp_path / "meters.xlsx").touch()
    with pytest.raises(InputError, match="holds none of the tables"):
        read_norms(tmp_path)
    with pytest.raises(InputError, match="Can't read"):
        read_norms(tmp_path / "absent")
    assert "meters.xlsx" in str(meters(tmp_path, HEADER + "a,50,65,1").notes[1])
