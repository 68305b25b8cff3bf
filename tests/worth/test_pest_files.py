"""Matrices, control files and priors, whole and damaged."""

import struct

import numpy as np
import pytest

from support import pest
from wellnet.core.errors import InputError
from wellnet.core.pest import binary, matrix, text
from wellnet.core.pest.control import read_control
from wellnet.core.pest.opening import open_matrix
from wellnet.core.pest.prior import read_prior
from wellnet.core.progress import Progress

ROWS, COLUMNS = ["h1", "h2", "flow"], [f"k{at}" for at in range(10)]
VALUES = np.random.default_rng(0).normal(size=(3, 10)).round(1) * [0, *[1.0] * 9]
COVARIANCE = np.array([[4.0, 1.0], [1.0, 2.0]])

CLASSIC = """pcf
# A comment
* control data
restart regularisation
5 5 1 1 3
* Parameter Data
KX  log   factor 1.0 1.0D-02 1.0D+02 k 1 0 1
kz  log   factor 1.0 0.1 10 k 1 0 1  # the vertical
rch none  relative 3 1 9 k 1 0 1
ss  fixed factor 1.0 0.1 10 k 1 0 1
sy  tied  factor 1.0 0.1 10 k 1 0 1
sy kx
* observation groups
heads
regul_k
less_than
* observation data
H1 1.0 4.0 heads
h2 1.0 0.0 heads
smooth 0.0 1.0 regul_k
limit 1.0 1.0 less_than
flow 1.0 0 heads
* model command line
model
* prior information
pi1 1.0 * log(kx) = 0.0 1.0 regul_k
~ Another comment
++ forecasts(Flow, h2) n_iter_base(-1)
"""
KEYWORDS = """pcf version=2
* control data keyword
pestmode estimation
Forecasts flow,h2
par_sigma_range 2
* parameter data external
tables\\Parameters.csv
* observation data external
heads.dat sep w missing_values none
flows.csv
"""


def whole(path, progress=None):
    file = open_matrix(path, progress or Progress())
    rows, columns = np.arange(len(file.row_names)), np.arange(len(file.column_names))
    return file.row_names, file.column_names, file.dense(rows, columns, Progress()).tolist()


def control_of(folder, content=CLASSIC):
    (folder / "case.pst").write_text(content)
    return read_control(folder / "case.pst", Progress())


def prior_of(folder, file=None, content=CLASSIC):
    """The covariance of kx, kz and rch, and the notices."""
    progress, names = Progress(), ["kx", "kz", "rch"]
    prior = read_prior(names, control_of(folder, content), file and folder / file, progress)
    factor = prior.spread(np.eye(3)[:, [names.index(name) for name in prior.names]], progress)
    return factor @ factor.T, " ".join(progress.notices)


@pytest.mark.parametrize("write", pest.WRITERS)
def test_each_form_of_matrix_is_known_by_its_content(write, tmp_path):
    write(tmp_path / "any.name", VALUES, ROWS, COLUMNS)
    assert whole(tmp_path / "any.name") == (ROWS, COLUMNS, VALUES.tolist())
    part = open_matrix(tmp_path / "any.name", Progress()).dense(
        np.array([2, 0]), np.array([7, 0, 3]), Progress()
    )
    assert part.tolist() == VALUES[[2, 0]][:, [7, 0, 3]].tolist()


@pytest.mark.parametrize("columns", [2, 257])
def test_a_binary_file_that_starts_like_utf16_is_still_binary(columns, tmp_path):
    names = [f"k{at}" for at in range(columns)]
    pest.write_jco(tmp_path / "a.jco", np.ones((3, columns)), ROWS, names)
    assert whole(tmp_path / "a.jco")[1] == names


@pytest.mark.parametrize("write", pest.WRITERS)
def test_a_matrix_that_is_cut_anywhere_never_gives_a_wrong_value_in_silence(write, tmp_path):
    write(tmp_path / "a", VALUES, ROWS, COLUMNS)
    content = (tmp_path / "a").read_bytes()
    for length in range(0, len(content) - 1, 1 + len(content) // 400):
        (tmp_path / "part").write_bytes(content[:length])
        progress = Progress()
        try:
            rows, columns, values = whole(tmp_path / "part", progress)
        except InputError as error:
            assert "cut short" in str(error) or length < 30, error
            continue
        if write is pest.write_text:
            assert columns == [*COLUMNS[:-1], "k"]  # It then fails to match the control file.
        elif not progress.notices:
            # These two do not state their number of rows.
            assert write in (pest.write_dense, pest.write_csv)
            assert (columns, values) == (COLUMNS, VALUES[: len(rows)].tolist())


@pytest.mark.parametrize("write", pest.WRITERS[:4])
def test_random_damage_gives_a_refusal_or_a_matrix_and_never_a_crash(write, tmp_path):
    write(tmp_path / "a", VALUES, ROWS, COLUMNS)
    rng, refusals = np.random.default_rng(1), 0
    for _ in range(150):
        content = np.frombuffer((tmp_path / "a").read_bytes(), np.uint8).copy()
        content[rng.integers(0, 60, 2)] = rng.integers(0, 256, 2)
        (tmp_path / "b").write_bytes(content.tobytes())
        try:
            whole(tmp_path / "b")
        except InputError:
            refusals += 1
    assert refusals > 50


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (b"", "is empty"),
        (struct.pack("<3i", -(2**31), -(2**31), 5), "the limit is 5,000,000"),
        (struct.pack("<3i", 0, -(2**30), -(2**30)), "the limit is 5,000,000"),
        (struct.pack("<3i", -40_000, -40_000, 10**9), "cut short.* it has 12"),
        (b"900000 900000 2\n1 2\n", "the limit is 100,000,000"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a matrix|the limit"),
        (b"pcf\n* control data\n", "neither a matrix of PEST nor a table"),
        (b"1 2 2\n1 2 3\n", "more values than"),
        (b"name,a,A\n0,1,2\n", "more than once: a"),
        (b"name,a,b\n0,1,dry\n", "Line 2 of odd has 'dry'"),
    ],
)
def test_an_odd_or_oversized_file_is_refused_by_name(content, refusal, tmp_path):
    (tmp_path / "odd").write_bytes(content)
    with pytest.raises(InputError, match=refusal) as raised:
        whole(tmp_path / "odd")
    assert "odd" in str(raised.value)


@pytest.mark.parametrize(
    ("write", "module", "limit", "refusal"),
    [
        (pest.write_jcb, binary, "MOST_BINARY_BYTES", "the limit for such a file"),
        (pest.write_csv, text, "MOST_TEXT_BYTES", "the limit for such a file"),
        (pest.write_jcb, matrix, "MOST_NUMBERS", "30 numbers"),
    ],
)
def test_the_limits_on_size_are_enforced(write, module, limit, refusal, tmp_path, monkeypatch):
    write(tmp_path / "a", VALUES, ROWS, COLUMNS)
    monkeypatch.setattr(module, limit, 20)
    with pytest.raises(InputError, match=refusal):
        whole(tmp_path / "a")


@pytest.mark.parametrize(
    "content",
    [
        b'"real_name","H1","h2"\r\n"a",1.5,-2\r\n\r\n',
        b"\xef\xbb\xbf;h1;h2\na;1,5;-2\n;;\n",
        "\th1\th2\na\t1.5\t-2\n".encode("utf-16"),
        b"1 2 2\n 0.15D+01\n -2.0\n* row names\nA\n* column names\nh1\nh2\n",
    ],
)
def test_text_is_read_as_spreadsheets_and_fortran_save_it(content, tmp_path):
    (tmp_path / "a").write_bytes(content)
    assert whole(tmp_path / "a") == (["a"], ["h1", "h2"], [[1.5, -2]])


def test_a_classic_control_file(tmp_path):
    control = control_of(tmp_path)
    assert [n for n, each in control.parameters.items() if each.is_adjustable] == [
        "kx",
        "kz",
        "rch",
    ]
    assert [n for n, each in control.observations.items() if each.is_made] == ["h1"]
    assert control.observations["h1"].sd == 0.25 and control.forecasts == ["flow", "h2"]
    assert not control.has_noise_covariance
    assert control_of(
        tmp_path, CLASSIC.replace("\nheads\n", "\nheads h.cov\n")
    ).has_noise_covariance
    assert prior_of(tmp_path)[0] == pytest.approx(np.diag([1, 0.25, 4]))


def test_a_control_file_with_keywords_and_external_tables(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "parameters.CSV").write_text(
        "name,transform,value,lower_bound,upper_bound,group,standard_deviation\n"
        "KX,log,1,0.01,100,k,0.3\nkz,log,1,0.1,10,k,\nrch,none,3,1,9,k,0\n"
    )
    (tmp_path / "heads.dat").write_text(
        "obsnme obsval weight obgnme standard_deviation\nh1 1 4 heads none\nh2  1 4 heads 0.1\n"
    )
    (tmp_path / "flows.csv").write_text('obsnme,obsval,weight,obgnme,note\nflow,1,0,q,"a, b"\n')
    control = control_of(tmp_path, KEYWORDS)
    assert [each.sd for each in control.observations.values()][:2] == [0.25, 0.1]
    assert control.forecasts == ["flow", "h2"] and len(control.files) == 4
    covariance, notices = prior_of(tmp_path, content=KEYWORDS)
    assert covariance == pytest.approx(np.diag([0.09, 1, 16])) and "pyEMU" in notices

    (tmp_path / "flows.csv").write_text("obsnme,obsval,obgnme\nflow,1,q\n")
    with pytest.raises(InputError, match=r"flows\.csv has no column 'weight'"):
        control_of(tmp_path, KEYWORDS)
    (tmp_path / "flows.csv").unlink()
    with pytest.raises(InputError, match=r"refers to 'flows\.csv', which is missing"):
        control_of(tmp_path, KEYWORDS)


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (CLASSIC[4:], "does not start with 'pcf'"),
        (CLASSIC.partition("* observation groups")[0], "cut short: it has no observations"),
        (CLASSIC.partition("smooth")[0], "ends after 2 of its 5 observations"),
        (CLASSIC.partition(" regul_k\nlimit")[0], "Line 20 of case.pst is cut short"),
        (CLASSIC.replace("4.0 heads", "-4 heads"), "Line 18 .* negative weight"),
        (CLASSIC.replace("4.0 heads", "nan heads"), "Line 18 .* where a number belongs"),
        (CLASSIC.replace("h2 1.0", "h1 1.0"), "more than once: h1"),
        (CLASSIC.replace("rch none", "rch ln"), "Line 9 .* transform 'ln'"),
        (CLASSIC.replace("1.0D-02", "0"), "no prior for kx"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_control_file_is_refused_at_its_line(content, refusal, tmp_path):
    with pytest.raises(InputError, match=refusal):
        prior_of(tmp_path, content=content)


@pytest.mark.parametrize("write", pest.WRITERS)
def test_a_prior_matrix_is_matched_by_name_and_completed_from_the_bounds(write, tmp_path):
    write(tmp_path / "prior", COVARIANCE, ["rch", "kx"], ["rch", "kx"])
    covariance, notices = prior_of(tmp_path, "prior")
    assert covariance == pytest.approx(np.array([[2, 0, 1], [0, 0.25, 0], [1, 0, 4]]))
    assert "Warning: prior lacks 1 parameter (kz)" in notices


@pytest.mark.parametrize(
    ("names", "keywords"),
    [
        ("* row and column names\nkx\nkz\n", ""),
        ("", "parameter_list_file list.dat"),
        ("", "first_parameter KX\nlast_parameter kz"),
        ("* row and column names\npp1\npp2\n", "first_parameter kx\nlast_parameter kz"),
    ],
)
def test_an_uncertainty_file_joins_its_blocks(names, keywords, tmp_path):
    (tmp_path / "k field.mat").write_text(f"2 2 1\n4 1\n1 2\n{names}")
    (tmp_path / "list.dat").write_text("kx\nkz\n")
    (tmp_path / "p.unc").write_text(
        "# Synthetic\nSTART STANDARD_DEVIATION\nstd_multiplier 3\nRCH 0.5\nEND STANDARD_DEVIATION\n"
        f'\nstart covariance_matrix\nfile "k field.mat"\nvariance_multiplier 1e-1\n{keywords}\n'
        "end covariance_matrix\n"
    )
    expected = np.array([[0.4, 0.1, 0], [0.1, 0.2, 0], [0, 0, 2.25]])
    assert prior_of(tmp_path, "p.unc")[0] == pytest.approx(expected)
    assert prior_of(tmp_path, None, CLASSIC + "++parcov(p.unc)")[0] == pytest.approx(expected)


def test_a_diagonal_or_singular_prior_is_taken_and_a_missing_one_warned_of(tmp_path):
    names = "* row and column names\nkx\nkz\nrch\n"
    (tmp_path / "p").write_text(f"3 3 -1\n1\n2\n3\n{names}")
    assert prior_of(tmp_path, "p")[0] == pytest.approx(np.diag([1, 2, 3]))
    (tmp_path / "p").write_text(f"3 3 1\n1 1 1\n1 1 1\n1 1 1\n{names}")
    assert prior_of(tmp_path, "p")[0] == pytest.approx(np.ones((3, 3)))
    assert prior_of(tmp_path, None, CLASSIC + "++parcov(gone.unc)")[1].startswith("Warning: ")


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (",kx,kz\nkx,1,2\nkz,2,1\n", "not symmetric and positive definite"),
        (",kx,kz\nkx,1,0.5\nkz,0,1\n", "not symmetric and positive definite"),
        (",kx\nkx,-1\n", "negative variance"),
        (",kx\nh1,1\n", "rows and columns have different names"),
        (",a\na,1\n", "none of the Jacobian's parameters"),
        ("START STANDARD_DEVIATION\nkx 1\n", "cut short"),
        ("START STANDARD_DEVIATION\nkx 1\nkx 2\nEND STANDARD_DEVIATION\n", "more than once"),
        ("START PEST_CONTROL_FILE\n", "Line 1 of p is not understood"),
    ],
)
def test_a_prior_that_is_no_covariance_is_refused(content, refusal, tmp_path):
    (tmp_path / "p").write_text(content)
    with pytest.raises(InputError, match=refusal):
        prior_of(tmp_path, "p")
