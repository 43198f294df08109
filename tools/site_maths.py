"""Turn a page's formulas into MathML, which browsers draw with no script."""

import html
import re

from latex2mathml.converter import convert as mathml_from_latex

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)

# Patterns in latex2mathml's output that Chromium draws badly, and what to write for them.
_MENDS = {
    # A \big bracket with a power sinks below the line, unless it is in a row of its own.
    r"<mo minsize=[^>]*>[^<]*</mo>": r"<mrow>\g<0><mi></mi></mrow>",
    # Leave room around a function's name, and around a sign between two words.
    r"<mi>(sin|cos|tan)</mi>": r'<mo lspace="0.17em" rspace="0.17em">\1</mo>',
    r"<mtext>([^<]*)</mtext>": r'<mi mathvariant="normal">\1</mi>',
}


def with_mathml(page: str) -> str:
    return _FORMULA.sub(_mathml, page)


def _mathml(formula: re.Match[str]) -> str:
    is_inline = formula[1] == "span"
    latex = html.unescape(formula[2])
    mathml = mathml_from_latex(latex, display="inline" if is_inline else "block")
    for pattern, mended in _MENDS.items():
        mathml = re.sub(pattern, mended, mathml)
    if is_inline:
        return mathml
    return f'<div class="formula" data-search-exclude="true">{mathml}</div>'
