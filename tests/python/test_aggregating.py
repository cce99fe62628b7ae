"""`frostgrid.aggregate`, which works on threads of the caller's process."""

import frostgrid
import pytest

from tests.support.archives import STATISTICS, Archive, aggregate, stored_values

ARCHIVE = Archive((24, 3, 150, 200), step=750, kind="f4")  # Threads share sums of this size.


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    ARCHIVE.write(folder)
    return folder


@pytest.mark.parametrize("over", [None, ["latitude", "longitude"]])
def test_it_gives_the_bits_of_the_command(over, archive, tmp_path):
    summary = frostgrid.aggregate(
        archive,
        tmp_path / "python.nc",
        by="season",
        over=over,
        statistics=STATISTICS.split(","),
        histogram={"rh_ice": (0, 150, 50)},
        select={"level": slice(150, 550)},
        select_index={"lat": slice(0, 150)},
    )
    flags = ["--by=season", f"--statistics={STATISTICS}", "--histogram=rh_ice=0:150:50", "--select=level=150..550hPa"]
    out, _ = aggregate(tmp_path, archive, *flags, *(["--over", ",".join(over)] if over else []), "-P", 1)
    assert stored_values(tmp_path / "python.nc") == stored_values(out)
    assert (summary["counts"]["cells"], summary["left_out"]) == (24 * 2 * 150 * 200, [])


def test_a_fault_raises_or_warns(archive, tmp_path):
    (tmp_path / "bad.nc").write_text("no NetCDF")
    with pytest.raises(frostgrid.Error, match=r"(?s)bad\.nc.*skip_bad=True"):
        frostgrid.aggregate([archive, tmp_path / "bad.nc"], tmp_path / "out.nc")
    with pytest.warns(frostgrid.InputWarning, match=r"left out: .*bad\.nc"):
        summary = frostgrid.aggregate([archive, tmp_path / "bad.nc"], tmp_path / "out.nc", skip_bad=True)
    assert len(summary["left_out"]) == 1
    with pytest.raises(frostgrid.UsageError, match="season"):
        frostgrid.aggregate(archive, tmp_path / "other.nc", by="seasons")
    with pytest.raises(frostgrid.RangeError):
        frostgrid.aggregate(archive, tmp_path / "other.nc", out_of_range="error")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.nc", "out.nc"]
