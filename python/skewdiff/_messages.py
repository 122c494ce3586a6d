"""The library's messages name flags. Here they come to name the arguments of Python."""

import re

# Switches, and flags whose argument has another name.
SPELLINGS = {
    "no-tails": "tails=False",
    "wide": "wide=True",
    "steps": "steps=True",
    "map": "columns",
    "set": "replace()",
}
WORD = (
    r"(?:continuum|mc1|mc2|bd|ld|auto|laplace|volumes|contour|spectral|cvode|"
    r"discrete|continuous|mean|step|geometric)\b"
)
NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?(?<!\.)"
PAIR = r"[\w.]+=[\w.+-]*\w"
# Text in quotes is the user's own, and is matched only to be left as it is.
FLAG = re.compile(
    rf'"[^"]*"|(?<![^\s(`])--(?P<flag>[a-z][a-z-]*)(?: (?:(?P<pairs>{PAIR}(?:,{PAIR})*)'
    rf"|(?P<words>{WORD}(?:(?:,| or) {WORD})*)|(?P<number>[A-Z]+\b|{NUMBER})))?"
)


def as_dict(pairs: str) -> str:
    """Turn ``time=rt,left=0`` into ``{"time": "rt", "left": 0}``."""
    items = (pair.split("=") for pair in pairs.split(","))
    texts = (f'"{k}": {v}' if re.fullmatch(NUMBER, v) else f'"{k}": "{v}"' for k, v in items)
    return "{" + ", ".join(texts) + "}"


def in_python_terms(message: str) -> str:
    """Turn ``--model bd`` into ``model="bd"``, ``--tol 1e-6`` into ``tol=1e-6``, and so on."""

    def respell(found: re.Match[str]) -> str:
        flag = found["flag"]
        if not flag:
            return found[0]
        name = SPELLINGS.get(flag, flag.replace("-", "_"))
        if found["pairs"]:
            pairs = as_dict(found["pairs"])
            return f"replace({pairs})" if flag == "set" else f"{name}={pairs}"
        if flag in SPELLINGS:
            return name + found[0].removeprefix(f"--{flag}")
        if found["words"]:
            return name + "=" + re.sub(WORD, r'"\g<0>"', found["words"])
        return f"{name}={found['number']}" if found["number"] else name

    return FLAG.sub(respell, message)
