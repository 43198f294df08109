"""Check the web addresses that the site's build is given."""

import re
from urllib.parse import quote, unquote, urlsplit

from site_common import SiteError

_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[0-9a-fA-F:]+\])(:\d+)?", re.ASCII)


def plain_address(text: str) -> str:
    """The address with no final slash, and nothing that HTML, Markdown or a shell would act on."""
    problem = SiteError(
        f"{text!r} is not a plain web address; give one like https://example.org/skybox, "
        "with no user name, query or fragment"
    )
    try:
        url = urlsplit(text.strip())
        host = url.netloc.encode("idna").decode()
        path = quote(unquote(url.path))
    except ValueError:
        raise problem from None
    is_web = url.scheme in ("http", "https") and _HOST_AND_PORT.fullmatch(host)
    if not is_web or url.query or url.fragment:
        raise problem
    return f"{url.scheme}://{host}{path.rstrip('/')}"
