"""The manual pages and the completions, against --help, the parsers and the docs."""

import functools
import os
import pty
import re
import select
import shlex
import subprocess

import pytest

from tests.support.files import BUILD, ROOT, Atmosphere, report, run, write

COMMANDS = ["derive", "inspect", "batch", "aggregate", "calc", "formulas", "stats", "compare", "validate", "devices"]
PROGRAM_FLAGS = {"--help", "--version", "--manual", "--bash-completion", "--zsh-completion", "--fish-completion"}

# What is typed, up to the tab, and what its last word becomes, in the folder that `workplace` makes.
COMPLETIONS = {
    "frostgrid der": "derive",
    "frostgrid help sta": "stats",
    "frostgrid --zsh": "--zsh-completion",
    "frostgrid --manual m": "mpi",
    "frostgrid derive --keep": "--keep-bits",
    "frostgrid calc --keep": "--keep",
    "frostgrid derive --fuel h": "hydrogen",
    "frostgrid derive -f n": "nc",
    "frostgrid derive --precision=d": "--precision=double",
    "frostgrid derive --vars rh_ice,dew": "rh_ice,dew_point",
    "frostgrid derive --vars=rh_ice,dew": "--vars=rh_ice,dew_point",
    "frostgrid derive --vars vpd_ice,vpd": "vpd_ice,vpd_liquid",
    "frostgrid derive er": "era 5.nc",
    "frostgrid derive -q er": "era 5.nc",
    "frostgrid derive -o er": "era 5.nc",
    "frostgrid derive --output=er": "--output=era 5.nc",
    "frostgrid derive --levels ec": "ecmwf-137",
    "frostgrid derive --levels er": "era 5.nc",
    "frostgrid derive --threads er": "er",
    "frostgrid calc er": "er",
    "frostgrid batch --out-dir ar": "archive",
    "frostgrid batch --out-dir=ar": "--out-dir=archive",
    "frostgrid batch --bench": "--bench",
    "frostgrid aggregate --statistics mean,s": "mean,sd",
    "frostgrid-mpi --bench": "--benchmark",
    "frostgrid-mpi aggregate --by sea": "season",
    "frostgrid-mpi --device r": "reference",
    "frostgrid-mpi --device er": "er",
    "frostgrid-mpi er": "era 5.nc",
}


@functools.cache
def printed(*arguments):
    return run(*arguments).stdout


def help_of(command):
    if command != "mpi":
        return printed("help", command)
    if not (BUILD / "bin/frostgrid-mpi").exists():
        pytest.skip("frostgrid-mpi was not built")
    return run("--help", program=BUILD / "bin/frostgrid-mpi").stdout


def entries_in(shown):
    """The letter, the flag and the rest of each option of a help."""
    return re.findall(r"^  (?:(-\w), )?(--[\w-]+)(.*(?:\n {30}.*)*)", shown, re.MULTILINE)


def plain(page):
    return re.sub(r"\\f[BIR]", "", page).replace(r"\-", "-").replace(r"\(aq", "'")


@functools.cache
def offered(*words):
    """What bash's function offers for the last word."""
    call = f"COMP_WORDS=({shlex.join(words)}); COMP_CWORD={len(words) - 1}; _frostgrid; echo ${{COMPREPLY[*]}}"
    return run(program="bash", input=printed("--bash-completion") + call, cwd=ROOT / "cmake").stdout.split()


def values_of(flag):
    return [value for value in offered("frostgrid", "derive", flag, "") if not (ROOT / "cmake" / value).exists()]


def workplace(folder):
    """Makes files to complete, and programs that print their last argument. Returns a shell's environment."""
    for name in ("archive", "bin"):
        (folder / name).mkdir()
    for name in ("era 5.nc", "area.nc"):
        (folder / name).touch()
    for name in ("frostgrid", "frostgrid-mpi"):
        (folder / "bin" / name).write_text('#!/bin/sh\nfor last; do :; done\necho "<<${last%/}>>"\n')
        (folder / "bin" / name).chmod(0o755)
    return {"PATH": f"{folder}/bin:{os.environ['PATH']}", "HOME": str(folder), "TERM": "dumb", "PS1": "ready: "}


def typed(shell, setup, folder):
    """Types each of COMPLETIONS and a tab into a shell on a terminal, and returns what the last words became."""
    ours, theirs = pty.openpty()
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    process = subprocess.Popen(shell, cwd=folder, env=workplace(folder), start_new_session=True, **streams)

    def enter(line):
        os.write(ours, line.encode())
        shown = ""
        while "ready: " not in shown.rpartition("\n")[2] or (line and "\n" not in shown):
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 65536).decode()
        return shown

    try:
        enter("")
        enter(setup + "\n")
        return {line: "".join(re.findall("<<(.*)>>", enter(line + "\t\n"))) for line in COMPLETIONS}
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


@pytest.mark.parametrize("command", [*COMMANDS, pytest.param("mpi", marks=pytest.mark.long)])
def test_every_flag_is_in_the_page_and_in_each_completion(command):
    entries = entries_in(help_of(command))
    flags = [flag for _, flag, _ in entries]
    spellings = [spelling for entry in entries for spelling in entry[:2] if spelling]
    page = plain(printed("--manual", command))
    assert len(flags) > 2 and re.findall(r"^\.TP\n(?:(-\w), )?(--[\w-]+)", page, re.MULTILINE) == [
        e[:2] for e in entries
    ]

    program = ["frostgrid-mpi"] if command == "mpi" else ["frostgrid", command]
    assert offered(*program, "-") == flags
    zsh = printed("--zsh-completion").split(f"\n    {program[-1]})\n")[1].split(";;")[0]
    assert re.findall(r"^ +'(?:\(.*?\)|\*)(-[\w-]+)", zsh, re.MULTILINE) == spellings
    when = "not __frostgrid_in aggregate" if command == "mpi" else f"__frostgrid_in {command}"
    start = f"complete -c {program[0]} -n '{when}'"
    fish = re.findall(rf"^{start}(?: -s \w)? -l ([\w-]+)", printed("--fish-completion"), re.MULTILINE)
    assert [f"--{name}" for name in fish] == flags


@pytest.mark.parametrize("name", ["", *COMMANDS, "mpi"])
def test_a_page_has_its_sections_and_is_escaped(name):
    page = printed("--manual", *name.split())
    assert plain(page).startswith(f'.TH {f"frostgrid-{name}".strip("-").upper()} 1 "" ')
    sections = re.findall(r'^\.SH "?([A-Z ]+)', page, re.MULTILINE)
    expected = ["NAME", "SYNOPSIS", "DESCRIPTION", "OPTIONS", "EXAMPLES", "EXIT STATUS", "SEE ALSO"]
    assert [section for section in sections if section in expected] == expected
    assert ("ENVIRONMENT" in sections) == (name != "formulas")
    assert page.isascii() and not re.search(r"(?<!\\)-|['`^~]|\n\n", page)


def test_the_main_page_lists_the_tables_and_the_other_pages():
    page, tables = plain(printed("--manual")), report("formulas")
    names = {row["name"] for row in tables["outputs"] + tables["formulations"]}
    assert names | set(COMMANDS) | PROGRAM_FLAGS <= set(re.findall(r"^\.TP\n(?:-h, )?(\S+)", page, re.MULTILINE))
    assert re.findall(r"^\.BR frostgrid-(\w+)", page, re.MULTILINE) == [*COMMANDS, "mpi"]
    assert set(offered("frostgrid", "-")) == PROGRAM_FLAGS and offered("frostgrid", "") == [*COMMANDS, "help"]
    assert all(flag in printed("--help") for flag in PROGRAM_FLAGS - {"--help"})


@pytest.mark.parametrize(
    "line, says",
    [("--manual derve", "Did you mean derive"), ("--manual calc x", "'x' was not"), ("--zsh-completion x", "'x' was")],
)
def test_wrong_usage(line, says):
    result = run(*line.split(), status=2)
    assert says in result.stderr and result.stdout == ""


def test_an_option_that_is_ignored_is_taken_but_not_offered():
    assert "--memory" not in offered("frostgrid", "calc", "-")
    assert printed("calc", "--temperature", "200", "--memory", "1G") == printed("calc", "--temperature", "200")


def test_every_value_that_is_offered_is_accepted(tmp_path):
    values = {flag: values_of(flag) for _, flag, rest in entries_in(help_of("derive")) if re.match(r" \S", rest)}
    values = {flag: names for flag, names in values.items() if names}
    values["--vars"] = [",".join(values["--vars"])]
    # The next two tests try these, as what follows from them depends on the machine or on the file.
    del values["--device"], values["--simd"], values["--levels"]
    assert len(values) > 12
    for turn in range(max(map(len, values.values()))):
        given = [word for flag, names in values.items() if turn < len(names) for word in (flag, names[turn])]
        # The last option to be parsed is wrong, so its message shows that all before it were accepted.
        result = run("derive", "in.nc", "-o", "out.nc", *given, "--library-io=maybe", status=2, cwd=tmp_path)
        assert "no setting 'maybe'" in result.stderr


def test_every_device_and_instruction_set_is_accepted_or_absent():
    machine = report("devices")
    assert set(machine["simd_targets"]) < set(values_of("--simd"))
    for name in values_of("--simd"):
        run("calc", "--temperature", 200, "--simd", name, status=0 if name in ["auto", *machine["simd_targets"]] else 2)
    for name in values_of("--device"):
        without_gpu = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
        run("calc", "--temperature", 200, "--device", name, status=1 if name == "cuda" else 0, env=without_gpu)


def test_every_table_of_levels_is_accepted(tmp_path):
    variables = Atmosphere().variables()
    variables["level"] = (("level",), [134, 135, 136, 137], {"long_name": "model_level_number"})
    variables["sp"] = (("time", "lat", "lon"), Atmosphere().ps, {"units": "Pa", "long_name": "Surface pressure"})
    for name in values_of("--levels"):
        assert name in run("inspect", write(tmp_path / "in.nc", variables), "--levels", name).stdout


def test_the_values_of_the_docs_are_offered():
    docs = (ROOT / "docs/commands.md").read_text()
    listed = dict(re.findall(r"`(-[\w-]+) ([a-z][\w-]*(?:\\\|[\w:-]+)+)`", docs))
    assert {"--device", "--simd", "--precision", "--out-of-range", "--levels", "-f"} <= set(listed)
    for flag, names in listed.items():
        assert {name for name in names.split("\\|") if name.islower()} <= set(values_of(flag))
    tables = report("formulas")
    assert values_of("--vars") == [row["name"] for row in tables["outputs"]]
    for phase in ("ice", "liquid"):
        names = [row["name"] for row in tables["formulations"] if row["phase"] == phase]
        assert values_of(f"--{phase}") == values_of(f"--input-{phase}") == names
        assert {*names, "npl-1999"} <= set(values_of("--formulation"))
    known = {"--fuel": "hydrogen", "--enhancement": "buck-1996", "--rh-over": "jra-3q", "-z": "9"}
    assert all(name in values_of(flag) for flag, name in (known | {"--humidity-scaling": "teoh-2024"}).items())


@pytest.mark.parametrize("command, flag", [("derive", "--device"), ("derive", "--levels"), ("validate", "--simd")])
def test_a_help_that_lists_values_in_its_own_words_lacks_none(command, flag):
    words = next(rest for _, other, rest in entries_in(help_of(command)) if other == flag)
    assert set(values_of(flag)) - {"auto"} <= set(re.findall(r"[\w-]+", words))


def test_bash_completes(tmp_path):
    (tmp_path / "script").write_text(printed("--bash-completion"))
    assert typed(["bash", "--norc", "-i"], "set -u; source ./script", tmp_path) == COMPLETIONS
