"""Lists the public functions of each compiled language, from the headers, the module and the libraries themselves."""

import re

from tests.support.installs import run


def in_c(header):
    text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
    return set(re.findall(r"\b(frostgrid_\w+)\s*\(", text))


def in_fortran(module):
    """A type's procedures are named as in "plan%create"."""
    text = re.sub(r"&\s*", "", re.sub(r"!.*", "", module.read_text()))
    assert re.search(r"implicit none\s+private\n", text), "names that no statement lists would be public"

    def names(statement, part):
        lists = re.findall(rf"^\s*(?:{statement})\s*(?:::|(?= \w))([^=\n]+)", part, re.M)
        return {name.strip() for each in lists for name in each.split(",")}

    public = names("public", text)
    for name, body in re.findall(r"^\s*type\b[^(\n]*:: (\w+)\n(.*?)end type", text, re.M | re.S):
        public.discard(name)
        bound = names(r"(?:procedure|generic)(?:, *(?!private)\w+)*", body.partition("contains")[2])
        public |= {f"{name.removeprefix('frostgrid_')}%{procedure}" for procedure in bound}
    return public


def innermost_removed(pattern, replacement, text):
    """Again and again, so that what is nested goes too."""
    while (shorter := re.sub(pattern, replacement, text)) != text:
        text = shorter
    return text


def in_cpp(header):
    """Named as from within frostgrid, such as "Plan::evaluate" and "scalar::rh_ice". Overloads share a name."""
    text = re.sub(r'//.*|^#.*|"[^"\n]*"|\[\[\w+\]\]|alignas\(\w+\)|FROSTGRID_\w+', "", header.read_text(), flags=re.M)
    text = innermost_removed(r"\([^()]*\)", "@", text)  # So @ follows a function's name.
    text = innermost_removed(r"<[^<>;{}]*>", "", text)
    public, scopes = set(), []  # Each scope is its name, and whether what is declared there now is public.
    for statement, end in re.findall(r"([^;{}]*)([;{}])", text):
        for access in re.findall(r"\b(public|protected|private):", statement):
            scopes[-1][1] = access == "public"
        function = re.match(r"[^=@]*?(operator\W+?|\w+)\s*@", statement)
        if function and all(is_public for _, is_public in scopes):
            public.add("::".join([*(name for name, _ in scopes), function[1]]).removeprefix("frostgrid::"))
        if end == "{":
            scope = None if function else re.search(r"\b(namespace|class|struct)\s+(\w+(?:::\w+)*)", statement)
            scopes.append([scope[2], scope[1] != "class"] if scope else ["", False])
        elif end == "}":
            scopes.pop()
    return {name for name in public if "detail::" not in name}


def symbols(*arguments):
    return {line[19:].partition("@")[0] for line in run("nm", "-DC", *arguments).splitlines()}


def never_called(library, *programs):
    """The library's functions that none of the programs links to. Unlike a name, a symbol tells overloads apart."""
    functions = {symbol for symbol in symbols("--defined-only", library) if not re.match("typeinfo|vtable", symbol)}
    return sorted(functions - symbols("--undefined-only", *programs))
