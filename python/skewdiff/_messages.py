"""The library's messages name flags. Here they come to name the arguments of Python."""

import re

# Switches, and flags whose argument has another name.
SPELLINGS = {"no-tails": "tails=False", "map": "columns", "set": "replace"}
WORDS = (
    "continuum|mc1|mc2|bd|ld|auto|laplace|volumes|contour|spectral|cvode|"
    "discrete|continuous|mean|step|geometric"
)
# Text in quotes is the user's own, and is matched only to be left as it is.
FLAG = re.compile(
    rf'"[^"]*"|(?<![^\s(`])--(?P<flag>[a-z][a-z-]*)'
    rf"(?: (?:(?P<word>{WORDS})\b|(?P<number>[A-Z]+\b|-?\d[\d.]*(?:e[-+]?\d+)?(?<!\.))))?"
)


def in_python_terms(message: str) -> str:
    """Turn ``--model bd`` into ``model="bd"``, ``--tol 1e-6`` into ``tol=1e-6``, and so on."""

    def respell(found: re.Match[str]) -> str:
        flag = found["flag"]
        if not flag:
            return found[0]
        if flag in SPELLINGS:
            return SPELLINGS[flag] + found[0][len(flag) + 2:]
        name = flag.replace("-", "_")
        if found["word"]:
            return f'{name}="{found["word"]}"'
        return f"{name}={found['number']}" if found["number"] else name

    return FLAG.sub(respell, message)
