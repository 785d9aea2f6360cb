"""`init --from`: what each file is taken for, what is marked, and what the draft is worth."""

import shutil
import tomllib

import pytest
import xlsxwriter

import euroalm
from assumptions.support.errors import InputError
from euroalm.api.examples import draft
from euroalm.study.study_file import EXAMPLES, UNDECIDED
from tests.released.runs import command_line

DAY = "2025-12-31"
CASH = "class,market_value,book_value\ncash,1100,1100\n"
SAVER = "reserve,age,sex,guaranteed_rate,profit_share,fee_rate\n1000,55,F,0,0.9,0.006\n"


@pytest.fixture
def drafted(tmp_path):
    """Draft a study from files given by name and text, beside a contract and some cash."""

    def run(files, day=DAY, lang="en"):
        files = {"contracts.csv": SAVER, "assets.csv": CASH} | files
        for name, text in files.items():
            if text is not None:
                (path := tmp_path / "given" / name).parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8")
        given = [tmp_path / "given" / name for name, text in files.items() if text is not None]
        return draft(tmp_path / "study", "demo", given, day, lang)

    return run


def loaded(result):
    assert result.check.problems == []
    return euroalm.load(result.files[-1])


def marks(result, code):
    return [each for each in result.undecided if each.entry == f"init.{code}"]


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("simple-fund/contracts.csv", "contracts"),
        ("simple-fund/assets.csv", "assets"),
        ("simple-fund/curve.csv", "curve"),
        ("simple-fund/lapses.csv", "lapses"),
        ("simple-fund/swaptions.csv", "swaptions"),
        ("model-risk/caps.csv", "caps"),
        ("market-2017/unit_linked.csv", "unit_linked"),
        ("market-2017/equity_calls.csv", "calls"),
        ("credit-inflation/spreads.csv", "spreads"),
        ("credit-inflation/transitions.csv", "transitions"),
    ],
)
def test_a_table_is_known_by_its_content_under_any_name(tmp_path, file, kind):
    shutil.copy(EXAMPLES / file, tmp_path / "export.csv")
    result = draft(tmp_path / "study", "demo", tmp_path / "export.csv", DAY, "en")
    assert [said.entry for _, said in result.told] == [f"init.kind.{kind}"]


def test_the_demos_tables_give_the_demo_once_its_keys_are_added(tmp_path):
    files = euroalm.init(
        tmp_path / "study", from_files=EXAMPLES / "simple-fund", valuation_date=DAY
    )
    assert [path.name for path in files[:-1]] == sorted(
        p.name for p in EXAMPLES.glob("simple-fund/*.csv")
    )
    study, simple = euroalm.load(tmp_path / "study"), euroalm.load("simple-fund")
    tables = ("portfolio.contracts", "portfolio.assets", "curve.file", "calibration.swaptions")
    for section, key in (name.split(".") for name in (*tables, "lapse.structural")):
        assert study.document[section][key] == simple.document[section][key]
    assert study.settings.calibration.error == "volatility"
    assert (study.settings.horizon, study.curve.last_maturity) == (10, 20)


def test_a_workbook_of_several_sheets(tmp_path):
    sheets = {
        "Notes": [["Extraction du service comptable"], ["Devise"]],
        "Passif": [["PM au 31/12/2024", "Âge", "Sexe", "Ancienneté"], [1000, 60, "H", 3]],
        "Actif": [["Classe", "VM", "VNC"], ["Trésorerie", 1100, 1100]],
        "Lois": [
            ["Ancienneté", "Rachat total", "Rachat partiel"],
            [0, 0.05, 0.01],
            [8, 0.07, 0.02],
        ],
    }
    with xlsxwriter.Workbook(tmp_path / "fonds.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    result = draft(tmp_path, "demo", tmp_path / "fonds.xlsx", None, "en")
    assert result.files == [tmp_path / "study.toml"]
    study = loaded(result)
    assert str(study.settings.valuation_date) == "2024-12-31"
    assert study.document["portfolio"]["assets"] == {"file": "fonds.xlsx", "sheet": "Actif"}
    assert study.document["lapse"].keys() == {"structural", "partial"}
    assert "Notes" in marks(result, "unknown")[0]
    assert "profit_share or fee_rate" in marks(result, "no_terms")[0]


def test_headers_that_the_reader_does_not_know_are_guessed_and_marked(drafted):
    header = "cd_sexe,dt_naiss,nb_cnt,mt_pm_eu,mt_pm_uc,tx_tmg,tx_frais_gest,tx_frais_gest_uc"
    result = drafted({"contracts.csv": f"{header}\nF,1965-12-31,4,900,100,1.5,0.6,0.9\n"})
    portfolio = loaded(result).portfolio
    euros, units = portfolio.contracts.table, portfolio.unit_linked.table
    found = [euros[name][0] for name in ("reserve", "count", "age", "guaranteed_rate", "fee_rate")]
    assert found == pytest.approx([900, 4, 60, 0.015, 0.006])
    assert [units["reserve"][0], units["fee_rate"][0]] == pytest.approx([100, 0.009])
    assert "mt_pm_eu > reserve" in marks(result, "guessed")[0]
    assert any("'tx_tmg' seems to be in %" in each for each in marks(result, "unit"))
    assert marks(result, "equity_share")


def test_amounts_per_policy_an_age_at_entry_and_months(drafted):
    text = "av_pp,pols,entry_age,duration_mth,sex\n50,20,50,36,M\n"
    table = loaded(drafted({"contracts.csv": text})).portfolio.contracts.table
    assert [table[name][0] for name in ("reserve", "age", "seniority")] == [1000, 53, 3]


def test_a_column_of_supports_splits_the_rows(drafted):
    text = "Support;PM;Âge;Sexe;Frais de gestion\nEURO;900;60;H;0,006\nUC;100;60;H;0,009\n"
    portfolio = loaded(drafted({"contracts.csv": text})).portfolio
    assert list(portfolio.contracts.table["reserve"]) == [900]
    assert list(portfolio.unit_linked.table["reserve"]) == [100]


def test_one_file_for_each_class_and_no_book_value(drafted):
    files = {"assets.csv": None, "a/ptf_immo.csv": "val_marche\n200\n"}
    files["b/ptf_immo.csv"] = "val_marche,val_nc\n50,40\n"
    files["ptf_oblig.csv"] = "VM;VNC;Coupon;mat_res;type\n900;880;2,75;8;souv\n"
    result = drafted(files)
    table = loaded(result).portfolio.assets.table
    assert list(table["class"]) == ["property", "property", "bond"]
    assert list(table["book_value"]) == [200, 40, 880]
    assert (table["coupon_rate"][2], table["issuer_type"][2]) == (0.0275, "sovereign")
    assert len(marks(result, "class_from_name")) == 3
    assert len(marks(result, "no_book_value")) == 1


def test_policies_with_a_market_value_are_not_assets(drafted):
    result = drafted({"unit_linked_policies.csv": "Birth_Date,MV\n15/03/1970,1200\n"})
    assert result.told[-1][1].entry == "init.kind.unit_linked"
    assert marks(result, "by_words")


def test_stacked_curves_life_tables_by_sex_and_products(drafted):
    ages = "".join(f"{age},{{0}}\n" for age in range(40, 121))
    files = {
        "taux.csv": "choc,maturity,rate\nUP,1,0.04\nUP,60,0.04\nCENTRAL,1,0.02\nCENTRAL,60,0.02\n",
        "femmes.csv": "age,qx\n" + ages.format(0.01),
        "deces_hommes.csv": "age,proba\n" + ages.format(0.02),
        "contracts.csv": "produit,pm,age,sexe,tmg\nA,1000,55,F,0\n",
        "gamme.csv": "produit,taux de PB,frais de gestion\nA,0.9,0.006\n",
    }
    result = drafted(files)
    study = loaded(result)
    assert study.curve.zero_rate(10) == pytest.approx(0.02)
    men = {"file": "deces_hommes.csv", "columns": {"qx": "proba"}}
    assert study.document["mortality"] == {"male": men, "female": "femmes.csv"}
    assert study.portfolio.contracts.table["fee_rate"][0] == 0.006
    assert not marks(result, "no_terms") + marks(result, "no_curve")


def test_a_life_table_with_a_column_for_each_sex(drafted):
    rows = "".join(f"{age},{130 - age},{140 - age}\n" for age in range(40, 121))
    study = loaded(drafted({"tables.csv": "age,lx_TH88_90,lx_TF88_90\n" + rows}))
    found = [study.document["mortality"][sex]["columns"] for sex in ("male", "female")]
    assert found == [{"lx": "lx_TH88_90"}, {"lx": "lx_TF88_90"}]


def test_what_is_in_doubt_is_marked(drafted):
    files = {"t.csv": "age,rate\n20,0.01\n60,0.02\n", "x.csv": "colour,size\nred,3\n"}
    result = drafted(
        files
        | {"a_curve.csv": "maturity,rate\n70,0.02\n", "b_curve.csv": "maturity,rate\n70,0.03\n"}
    )
    assert "t.csv is taken as lapse rates" in marks(result, "by_shape")[0]
    assert "x.csv" in marks(result, "unknown")[0]
    assert marks(result, "first_of_several")
    assert '# file = "b_curve.csv"' in result.files[-1].read_text()


def test_a_fault_that_is_left_is_marked_first(drafted):
    result = drafted({"contracts.csv": "reserve,age,sex\n1000,55,X\n"})
    assert not result.check.passed
    assert "'X'" in result.undecided[0]


def test_every_run_warns_until_the_marks_are_gone(drafted):
    result = drafted({})
    path, text = result.files[-1], result.files[-1].read_text()
    assert text.count(UNDECIDED) == len(result.undecided) > 5
    (warning,) = (w for w in euroalm.value(path).warnings if w.code == "init.undecided")
    assert f"has {len(result.undecided)} points" in warning
    path.write_text(text.replace(UNDECIDED, "#"))
    assert "init.undecided" not in [each.code for each in euroalm.value(path).warnings]


def test_a_header_stays_text_in_the_study(drafted):
    header = '"pm ""x""\n[tax]\ncorporate = 1\x7f"'
    result = drafted({"contracts.csv": f"{header},age,sex\n1000,55,F\n"}, lang="fr")
    text = result.files[-1].read_text(encoding="utf-8")
    assert tomllib.loads(text)["tax"] == {}
    assert "devinées" in text
    assert loaded(result).portfolio.contracts.table["reserve"][0] == 1000


@pytest.mark.parametrize("taken", ["study.toml", "assets.csv"])
def test_no_file_is_replaced_and_nothing_is_left(drafted, tmp_path, taken):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / taken).write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        drafted({})
    assert [(p.name, p.read_text()) for p in (tmp_path / "study").iterdir()] == [(taken, "mine")]


def test_refusals(drafted, tmp_path):
    with pytest.raises(InputError, match="no table was recognised"):
        drafted({"contracts.csv": None, "assets.csv": "colour,size\nred,3\n"})
    for words, options in {
        "is no file": {"from_files": tmp_path / "absent.csv"},
        "not both": {"from_files": tmp_path, "example": "paper-2017"},
        "not a date": {"from_files": tmp_path, "valuation_date": "31/12"},
        "drafted from files": {"valuation_date": DAY},
    }.items():
        with pytest.raises(InputError, match=words):
            euroalm.init(tmp_path / "study", **options)
    assert not (tmp_path / "study").exists()


def test_the_command_takes_several_files_after_one_flag(tmp_path):
    files = [str(EXAMPLES / "simple-fund" / name) for name in ("contracts.csv", "assets.csv")]
    shown = command_line("init", str(tmp_path), "--from", *files, "--date", DAY).out
    for words in (
        "contracts.csv: savings contracts",
        "assets.csv: assets",
        "flat rate is invented",
    ):
        assert words in shown
    assert "It runs as it is" in shown
