"""Give the inputs of a grid one class, unless they differ beyond chance.

Each input is judged on a few graphs, so noise can leave one of them without a class while its neighbours have
one. Such an input is judged again together with all those whose exponents agree with its own.
"""

from statistics import geometric_mean

from msgspec.structs import replace

from cactus_median.harness.scaling.classes import STEEPER_THAN_N_LOG_N
from cactus_median.harness.scaling.verdict import judge
from cactus_median.reports.measurements import Fit, Measurements, Series, ShapeGrowth
from cactus_median.reports.verdicts import Growth


def classed_together(inputs: dict[str, ShapeGrowth]) -> dict[str, ShapeGrowth]:
    return {name: _with_its_like(own, list(inputs.values())) for name, own in inputs.items()}


def _with_its_like(own: ShapeGrowth, inputs: list[ShapeGrowth]) -> ShapeGrowth:
    fit, is_steep = own.fits.get(own.basis), own.verdict in STEEPER_THAN_N_LOG_N
    if fit is None or not (is_steep or own.verdict is Growth.INCONCLUSIVE):
        return own
    # What is certainly steep must not be averaged with what may be linear.
    alike = [
        each
        for each in inputs
        if _agree(fit, each.fits.get(own.basis)) and (each.verdict in STEEPER_THAN_N_LOG_N or not is_steep)
    ]
    has_its_class = own.verdict in (Growth.QUADRATIC, Growth.CUBIC)
    if len(alike) == 1 or (has_its_class and all(each.verdict is own.verdict for each in alike)):
        return own
    names = ("time", "cpu", "reference", "lines", "instructions")
    pooled = {name: _pooled([getattr(each.series, name) for each in alike]) for name in names}
    together = judge(Measurements(**pooled))  # type: ignore[arg-type]
    is_settled = together.verdict in STEEPER_THAN_N_LOG_N or not is_steep
    if together.verdict is own.verdict or not (is_settled and _agree(fit, together.fits.get(own.basis))):
        return own
    evidence = f"judged with {len(alike) - 1} more whose exponents agree with its own: {together.evidence}"
    basis = together.basis if together.basis in own.fits else own.basis
    return replace(
        own, verdict=together.verdict, basis=basis, exponent=own.fits[basis].exponent, evidence=evidence
    )


def _agree(one: Fit, other: Fit | None) -> bool:
    return other is not None and one.low <= other.high and other.low <= one.high


def _pooled(series: list[Series]) -> Series:
    """The graphs of all inputs as instances of one, after scaling away each input's constant factor."""
    sizes = [n for n in series[0].sizes if all(n in each.sizes for each in series)]
    if not sizes:
        return Series()
    levels = [geometric_mean(each.median_by_size[n] for n in sizes) for each in series]
    scales = [geometric_mean(levels) / level for level in levels]
    scaled = list(zip(series, scales, strict=True))
    return Series(
        sizes,
        [[scale * value for each, scale in scaled for value in each.by_instance(n).values()] for n in sizes],
    )
