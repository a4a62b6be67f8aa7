"""SciPy's special functions under their own names, but imported on first use, as they are a tenth of start-up."""

from collections.abc import Callable
from typing import Any

import scipy


def _on_first_use(name: str) -> Callable[..., Any]:
    def function(*arguments: Any, **keywords: Any) -> Any:
        return getattr(scipy.special, name)(*arguments, **keywords)

    return function


betaln = _on_first_use("betaln")
chdtri = _on_first_use("chdtri")
chndtr = _on_first_use("chndtr")
erfcx = _on_first_use("erfcx")
erfinv = _on_first_use("erfinv")
expit = _on_first_use("expit")
expm1 = _on_first_use("expm1")
exprel = _on_first_use("exprel")
gammaln = _on_first_use("gammaln")
log1p = _on_first_use("log1p")
log_expit = _on_first_use("log_expit")
log_ndtr = _on_first_use("log_ndtr")
logit = _on_first_use("logit")
logsumexp = _on_first_use("logsumexp")
ndtr = _on_first_use("ndtr")
ndtri = _on_first_use("ndtri")
owens_t = _on_first_use("owens_t")
stdtr = _on_first_use("stdtr")
stdtrit = _on_first_use("stdtrit")
wrightomega = _on_first_use("wrightomega")
