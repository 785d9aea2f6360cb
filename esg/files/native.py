"""The scenario file of euroalm: a row for each scenario and year, under a header in JSON."""

from __future__ import annotations

import json
import time
from pathlib import Path

import numpy as np
import polars as pl
from pydantic import ValidationError

from assumptions.support.arrays import Flags, Floats
from assumptions.support.documents import parse_json
from assumptions.support.errors import InputError
from assumptions.support.files import written_whole
from assumptions.support.notices import Notice
from esg.files import native_risks
from esg.files.stored import refuse_too_many
from esg.generator.provenance import Provenance
from esg.scenarios.paths import BLOCK_SIZE, INDICES, Scenarios

FORMAT = 1
# The key of the header in a Parquet file's metadata. In a CSV file it starts the first line.
MARK = "euroalm-scenarios"
_CSV_MARK = f"# {MARK} ".encode()


class ScenarioFileHeader(Provenance):
    format: int
    scenarios: int
    horizon: int
    longest_tenor: int
    drivers: tuple[str, ...] = ()
    credit: native_risks.CreditHeader | None = None
    forward_price_index: tuple[float, ...] | None = None


def require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in (".parquet", ".csv"):
        raise InputError.of(str(path), "stored.no_format")


def write_scenarios(path: Path, paths: Scenarios, provenance: Provenance | None = None) -> None:
    """Write Parquet or CSV, as the name says, with every bit of every number."""
    require_known_suffix(path)
    count, dates, tenors = paths.zero_coupon.shape
    sizes = {"scenarios": count, "horizon": dates - 1, "longest_tenor": tenors - 1}
    claims = (provenance or Provenance()).model_dump(
        mode="json", include=set(Provenance.model_fields)
    )
    claims |= native_risks.header_of(paths)
    header = json.dumps({"format": FORMAT, **sizes, "drivers": list(paths.drivers), **claims})
    columns = {"deflator": paths.deflator, **{name: paths.indices[name] for name in INDICES}}
    columns |= {f"zero_coupon_{m}": paths.zero_coupon[..., m] for m in range(1, tenors)}
    columns |= native_risks.columns_of(paths)
    for name, driver in paths.drivers.items():
        columns[f"driver_{name}"] = np.hstack([np.full((count, 1), np.nan), driver])
    flat = _keys(count, dates) | {name: values.ravel() for name, values in columns.items()}
    frame = pl.DataFrame(flat, nan_to_null=True)
    with written_whole(path) as temporary, temporary.open("wb") as file:
        try:
            if path.suffix.lower() == ".parquet":
                frame.write_parquet(file, metadata={MARK: header})
            else:
                file.write(_CSV_MARK + header.encode("ascii") + b"\n")
                file.flush()
                frame.write_csv(file)
        except KeyboardInterrupt:
            time.sleep(0)  # Python raises its own after Polars': let that be before the clean-up
            raise


def read_scenarios(path: Path, label: str) -> tuple[Scenarios, Provenance]:
    try:
        header, frame = _header_and_frame(path, label)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise _damaged(label, "unreadable", reason=str(error).splitlines()[0]) from None
    shape = header.scenarios, header.horizon + 1
    if frame.height != shape[0] * shape[1]:
        raise _damaged(label, "row_count", rows=frame.height, promised=shape[0] * shape[1])

    def refuse(wrong: Flags, name: str, fault: str, /, **figures: object) -> None:
        for scenario, year in np.argwhere(wrong)[:1]:
            row = Notice("stored.row", file=label, scenario=int(scenario) + 1, year=int(year))
            raise _damaged(Notice("stored.cell", row=row, column=name), fault, **figures)

    def column(name: str, positive_until: int = 0) -> Floats:
        if name not in frame.columns:
            raise _damaged(label, "no_column", column=name)
        values = frame[name].cast(pl.Float64, strict=False).to_numpy().reshape(shape)
        usable = np.isfinite(values) & (values >= 0)
        refuse(~usable[:, :positive_until], name, "missing")
        return values

    for name, expected in _keys(*shape).items():
        refuse(column(name) != expected.reshape(shape), name, "out_of_order")
    series = {name: column(name, shape[1]) for name in ("deflator", *INDICES)}
    for name, values in series.items():
        refuse(np.abs(values[:, :1] - 1) > 1e-9, name, "start")
    prices = np.ones((*shape, header.longest_tenor + 1))
    for tenor in range(1, header.longest_tenor + 1):
        prices[..., tenor] = column(f"zero_coupon_{tenor}")
    drivers = {name: column(f"driver_{name}")[:, 1:] for name in header.drivers}
    credit = inflation = None
    if header.credit:
        credit = native_risks.read_credit(header.credit, prices, column, refuse)
    if header.forward_price_index:
        inflation = native_risks.read_inflation(header.forward_price_index, prices, column, refuse)
    return Scenarios(series.pop("deflator"), prices, series, drivers, credit, inflation), header


def _damaged(place: str, fault: str, **figures: object) -> InputError:
    """`fault` is an entry under `damaged` in the wording."""
    found = Notice(f"stored.damaged.{fault}", **figures)
    return InputError.of(place, "stored.write_again", what=found)


def _keys(count: int, dates: int) -> dict[str, np.ndarray]:
    scenario, year = np.divmod(np.arange(count * dates), dates)
    return {"scenario": scenario + 1, "year": year}


def _header_and_frame(path: Path, label: str) -> tuple[ScenarioFileHeader, pl.DataFrame]:
    content = path.read_bytes()
    if content.startswith(b"PAR1"):
        header = _header(pl.read_parquet_metadata(content).get(MARK), label)
        return header, pl.read_parquet(content)
    first, _, body = content.partition(b"\n")
    header = _header(first[len(_CSV_MARK) :] if first.startswith(_CSV_MARK) else None, label)
    if not body.endswith(b"\n"):
        raise _damaged(label, "cut_short")
    names = body[: body.index(b"\n")].decode(errors="replace").strip().split(",")
    return header, pl.read_csv(body, schema=dict.fromkeys(names, pl.Float64))


def _header(text: str | bytes | None, label: str) -> ScenarioFileHeader:
    if text is None:
        raise InputError.of(label, "stored.no_header")
    try:
        given = parse_json(text, label)
        if (version := given["format"]) != FORMAT:
            raise InputError.of(label, "stored.other_format", version=str(version), known=FORMAT)
        header = ScenarioFileHeader.model_validate(given)
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, ValidationError):
        raise _damaged(label, "header") from None
    sizes = header.scenarios, header.horizon, header.longest_tenor, header.group_size
    correlated = {name for pair in header.correlations for name in pair[:2]}
    if min(sizes) < 1 or BLOCK_SIZE % header.group_size or not correlated <= {*header.drivers}:
        raise _damaged(label, "header")
    years, index = header.horizon + header.longest_tenor, header.forward_price_index
    if (index is not None and (len(index) != years + 1 or min(index) <= 0)) or (
        header.credit and not header.credit.is_whole(years)
    ):
        raise _damaged(label, "header")
    curves = 1 + bool(index) + (len(header.credit.ratings) if header.credit else 0)
    refuse_too_many(label, *sizes[:3], curves)
    return header
