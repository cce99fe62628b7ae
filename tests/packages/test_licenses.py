"""The wheel finds the CUDA Toolkit's license, however that was installed."""

import json

import pytest

from tools.wheel.cuda_toolkit import licenses_of

FROM_PYPI = [f"nvidia_cuda_{part}-13.0.dist-info/licenses/License.txt" for part in ("runtime", "cccl")]


def put(path, text="NVIDIA Corporation"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture(autouse=True)
def no_named_license(monkeypatch):
    monkeypatch.delenv("FROSTGRID_CUDA_LICENSE", raising=False)


@pytest.mark.parametrize(
    "toolkit, names",
    [
        ("opt/cuda", ["opt/cuda/EULA.txt"]),
        ("opt/cuda", ["opt/cuda/LICENSE"]),
        ("opt/cuda", [f"opt/cuda/dist-info/{name}" for name in FROM_PYPI]),
        ("site-packages/nvidia/cu13", [f"site-packages/{name}" for name in FROM_PYPI]),
        (
            "site-packages/nvidia/cu13",
            [
                "site-packages/nvidia_cuda_runtime-13.5.dist-info/licenses/LICENSE",
                f"site-packages/{FROM_PYPI[1]}",
                "site-packages/nvidia/cu13/cccl/LICENSE",
            ],
        ),
        ("local/cuda", ["doc/cuda-cudart-13-0/copyright", "doc/cuda-cccl-13-0/copyright"]),
        ("lib/nvidia-cuda-toolkit", ["doc/nvidia-cuda-dev/copyright"]),
    ],
)
def test_each_layout(toolkit, names, tmp_path):
    files = [put(tmp_path / name) for name in names]
    assert licenses_of(tmp_path / toolkit, tmp_path / "doc") == files


@pytest.mark.parametrize("toolkit", ["env", "env/targets/x86_64-linux"])
def test_condas_are_in_its_cache_of_packages(toolkit, tmp_path):
    files = []
    for package in ("cuda-cudart-static_linux-64-13.2-0", "cuda-cccl_linux-64-13.2-0"):
        unpacked = tmp_path / "pkgs" / package
        put(tmp_path / f"env/conda-meta/{package}.json", json.dumps({"extracted_package_dir": str(unpacked)}))
        files.append(put(unpacked / "info/licenses/LICENSE"))
    assert licenses_of(tmp_path / toolkit, tmp_path / "doc") == files


@pytest.mark.parametrize("present, absent", [(0, "CCCL"), (1, "runtime")])
def test_one_parts_license_does_not_stand_for_the_others(present, absent, tmp_path):
    put(tmp_path / FROM_PYPI[present])
    with pytest.raises(SystemExit, match=f"license of the {absent} "):
        licenses_of(tmp_path / "nvidia/cu13", tmp_path / "doc")


def test_another_programs_license_is_not_taken_for_it(tmp_path):
    put(tmp_path / "envs/base/LICENSE.txt", "MIT License")
    with pytest.raises(SystemExit, match=r"envs/base was not found.*FROSTGRID_CUDA_LICENSE.*-DFROSTGRID_CUDA=OFF"):
        licenses_of(tmp_path / "envs/base", tmp_path / "doc")


def test_it_can_be_named(tmp_path, monkeypatch):
    monkeypatch.setenv("FROSTGRID_CUDA_LICENSE", str(tmp_path / "terms.txt"))
    with pytest.raises(SystemExit, match="terms.txt, which is no file"):
        licenses_of(tmp_path / "cuda")
    put(tmp_path / "terms.txt", "")
    with pytest.raises(SystemExit, match="terms.txt, which does not mention NVIDIA"):
        licenses_of(tmp_path / "cuda")
    named = [put(tmp_path / "terms.txt"), put(tmp_path / "cccl.txt")]
    monkeypatch.setenv("FROSTGRID_CUDA_LICENSE", ":".join(map(str, named)))
    assert licenses_of(tmp_path / "cuda", tmp_path / "doc") == named
    found = put(tmp_path / "cuda/EULA.txt")
    assert licenses_of(tmp_path / "cuda", tmp_path / "doc") == [*named, found]
