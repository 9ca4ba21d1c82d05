"""The price curves, or the carbon intensity curves, that a visit can choose from."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import sched_core as sc
from sched_core.files.cells.doubts import Answer
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Series

MADE_UP_PRESETS = ("spot-week", "two-part")
FLAT_PRICE = sc.Prices(sc.Tariff(0.2), name="Flat price")
FLAT_CARBON = sc.Prices(
    sc.Tariff(0.38),
    CARBON_UNIT,
    "Flat intensity",
    notes=("Illustrative: enter your supplier's figure.",),
)


def is_made_up(prices: sc.Prices) -> bool:
    """Whether they are a curve that we invented, also under a what-if or a surcharge."""
    is_unset = (prices.name, prices.source) == (FLAT_PRICE.name, FLAT_PRICE.source)
    return is_unset or any(prices.source == presets()[each].source for each in MADE_UP_PRESETS)


@dataclass
class CurveChoice:
    """Curves by name, one of them in use. A carbon intensity is a `Prices` in kg a kWh."""

    offered: dict[str, sc.Prices]
    chosen: str
    is_carbon: bool = False
    # The file behind each uploaded curve, with the options by which it is read.
    drafts: dict[str, PriceDraft] = field(default_factory=dict)
    pending: PriceDraft | None = None  # An upload with open questions; `chosen` stays in use.
    faults: tuple[str, ...] = ()
    own: set[str] = field(default_factory=set)  # Those uploaded or edited, which are autosaved.

    @classmethod
    def of_prices(cls) -> Self:
        offered = {each.name: each for each in (*presets().values(), FLAT_PRICE)}
        return cls(offered, chosen=next(iter(offered)))

    @classmethod
    def of_carbon(cls) -> Self:
        return cls({FLAT_CARBON.name: FLAT_CARBON}, chosen=FLAT_CARBON.name, is_carbon=True)

    @property
    def noun(self) -> str:
        return "Carbon intensity" if self.is_carbon else "Prices"

    @property
    def current(self) -> sc.Prices:
        return self.offered[self.chosen]

    @property
    def draft(self) -> PriceDraft | None:
        return self.pending or self.drafts.get(self.chosen)

    def choose(self, name: str) -> None:
        self.chosen, self.pending, self.faults = name, None, ()

    def remove_chosen(self) -> None:
        del self.offered[self.chosen], self.drafts[self.chosen]
        self.own.discard(self.chosen)
        self.choose(next(iter(self.offered)))

    def use(self, prices: sc.Prices) -> None:
        self.offered[prices.name] = prices
        self.choose(prices.name)

    def use_saved(self, prices: sc.Prices) -> None:
        """Choose a saved run's curve. It replaces no other of the same name."""
        # The what-if factors go to the sliders, and would else apply twice.
        unscaled = replace(prices, level=1.0, peak=1.0)
        renamed, copy = unscaled, 1
        while renamed.name in self.offered and self.offered[renamed.name] != renamed:
            copy += 1
            renamed = replace(unscaled, name=f"{unscaled.name} ({copy})")
        self.use(renamed)

    def change(self, **values: Any) -> None:
        """Set fields of the chosen curve, such as its surcharge."""
        try:
            self.use(replace(self.current, **values))
            self.own.add(self.chosen)
        except sc.InputError as error:
            self.faults = error.faults

    def use_tariff(self, tariff: sc.Tariff) -> None:
        """An edited preset becomes the visitor's own, and loses its source."""
        flat = FLAT_CARBON if self.is_carbon else FLAT_PRICE
        self.change(source=tariff, name="Own tariff" if tariff.periods else flat.name, notes=())

    def answer(self, draft: PriceDraft, answer: Answer) -> None:
        draft.read_by(draft.options.answered(answer))
        self.read(draft)

    def forget_answers(self, draft: PriceDraft) -> None:
        draft.read_by(PriceOptions())
        self.read(draft)

    def read(self, draft: PriceDraft, **options: Any) -> None:
        """Read an upload, with these options changed. It is pending until it gives a curve."""
        if options:
            draft.read_by(replace(draft.options, **options))
        self.pending, self.faults = draft, ()
        if not (found := draft.reading.value):
            return
        if (found.currency == CARBON_UNIT) != self.is_carbon:
            wanted = "a carbon intensity" if self.is_carbon else "a price"
            self.faults = (
                f"That column is in {found.currency}, and is not {wanted}. Choose another column "
                "or unit.",
            )
            return
        # Reading it again must keep what the user has set beside the file.
        before = self.offered.get(found.name, found)
        repeats = isinstance(before.source, Series) and before.source.repeats
        self.drafts[found.name] = draft
        self.own.add(found.name)
        self.use(replace(found, surcharge=before.surcharge).repeating(repeats))
