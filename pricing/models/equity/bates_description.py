"""What the methods page says of Bates's model."""

from pricing.models.core.description import ModelDescription

DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dS}{S} = (r - q + h - \lambda \bar{k})\,dt + \sqrt{v}\,dW + x(t)\,dB + (e^J - 1)\,dN "
        r"\quad \text{until default}",
        r"dv = \kappa\,(\theta - v)\,dt + \xi \sqrt{v}\,dZ, \qquad dW\,dZ = \rho\,dt, \qquad h = h_i + c\,v",
        r"J \sim \mathcal{N}(\mu, \delta^2), \qquad \bar{k} = e^{\mu + \delta^2/2} - 1",
    ),
    assumes=(
        "Default is a jump that leaves the share worthless, and recovery is given.",
        "Volatility is random, and the share also has ordinary jumps, which the firm survives.",
        "Where the quotes are silent, a fit leans towards typical values of each parameter.",
    ),
    avoid=(
        "For credit stress or CDS hedges: with no hazard loading, the spread ignores the share.",
        "As a floor under default: wild volatility can imitate it, so only the top of the range is evidence.",
        "As evidence that the CDS are fairly priced: it matches them by construction.",
    ),
    departures=(
        "The jump to default and its loading on the variance follow Carr and Wu (2010).",
        "The extra volatility for each expiry and the hazard level for each tenor are our extension.",
    ),
)
