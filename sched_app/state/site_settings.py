"""A visit's site: the terms of its connection, its other load and its solar roof."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import sched_core as sc
from sched_app.state.series_choice import SeriesChoice
from sched_core.files.examples import bottling_site

NOTHING, CONSTANT = "None", "A constant power"
TERMS = ("demand_charge", "billing_period", "peak_so_far", "power_cap", "meter_minutes", "feed_in")
NO_CAP = math.inf


@dataclass
class PowerChoice(SeriesChoice[sc.Power]):
    kwp: float | None = None  # The size of the roof, where it is not that of the file.
    tried_kwp: float | None = None  # The what-if slider's.

    @classmethod
    def of_load(cls) -> Self:
        return cls("Other load", {CONSTANT: sc.Power(0.0, CONSTANT)}, NOTHING)

    @classmethod
    def of_sun(cls) -> Self:
        return cls("Solar power", {}, NOTHING)

    @property
    def names(self) -> list[str]:
        return [NOTHING, *self.offered]

    @property
    def current(self) -> sc.Power | None:
        return self.offered.get(self.chosen)

    @property
    def size_kwp(self) -> float | None:
        """None unless the file states one, as it cannot be scaled then."""
        if not (self.current and self.current.kwp):
            return None
        return self.current.kwp if self.kwp is None else self.kwp

    def choose(self, name: str) -> None:
        if name != self.chosen:
            self.kwp = self.tried_kwp = None
        super().choose(name)

    def resize(self, kwp: float | None) -> None:
        self.kwp, self.tried_kwp = kwp, None

    def scaling_to(self, kwp: float | None) -> float | None:
        """As a site takes it: None leaves the file as it is."""
        stated = self.current.kwp if self.current else None
        return None if stated in (None, kwp) else kwp


@dataclass
class SiteSettings:
    terms: sc.Site = field(default_factory=sc.Site)  # Only its `TERMS` are set.
    load: PowerChoice = field(default_factory=PowerChoice.of_load)
    sun: PowerChoice = field(default_factory=PowerChoice.of_sun)
    tried_cap: float | None = None  # The what-if slider's, which may be `NO_CAP`.

    @property
    def given(self) -> sc.Site:
        kwp = self.sun.scaling_to(self.sun.kwp)
        return replace(self.terms, load=self.load.current, solar=self.sun.current, solar_kwp=kwp)

    @property
    def tried(self) -> sc.Site:
        """With the sliders applied."""
        site = self.given
        if self.tried_cap is not None:
            site = replace(site, power_cap=None if self.tried_cap == NO_CAP else self.tried_cap)
        if self.sun.tried_kwp is not None:
            site = replace(site, solar_kwp=self.sun.scaling_to(self.sun.tried_kwp))
        return site

    def reset_sliders(self) -> None:
        self.tried_cap = self.sun.tried_kwp = None

    def set_term(self, name: str, value: Any) -> None:
        """None is for a box that is emptied."""
        value = getattr(sc.Site(), name) if value is None else value
        self.terms = replace(self.terms, **{name: value})
        if name == "power_cap":
            self.tried_cap = None

    def use(self, site: sc.Site) -> None:
        self.terms = sc.Site(**{name: getattr(site, name) for name in TERMS})
        for choice, power in ((self.load, site.load), (self.sun, site.solar)):
            if not isinstance(power, sc.Power):
                choice.choose(NOTHING)
            elif power.name == CONSTANT:
                choice.use(power)
            else:
                choice.use_saved(power)
        self.sun.resize(site.solar_kwp)
        self.tried_cap = None

    def use_example(self) -> None:
        """The terms that the visitor has given stay."""
        example = bottling_site()
        for choice, power in ((self.load, example.load), (self.sun, example.solar)):
            assert isinstance(power, sc.Power)
            choice.use(power)
            choice.own.add(power.name)
        if self.terms.feed_in is None:
            self.set_term("feed_in", example.feed_in)

    def restore(self, planned: sc.Site | None, tried: sc.Site) -> None:
        """Where the cap or the roof differ from what a run was planned for, the sliders say so."""
        self.use(tried)
        self.tried_cap = NO_CAP if tried.power_cap is None else tried.power_cap
        self.sun.tried_kwp = self.sun.size_kwp
        if planned:
            self.terms = replace(self.terms, power_cap=planned.power_cap)
            if planned.solar == tried.solar:
                self.sun.kwp = planned.solar_kwp

    def to_mapping(self) -> dict[str, Any]:
        """What is given besides the series."""
        values = {name: getattr(self.terms, name) for name in TERMS} | {"solar_kwp": self.sun.kwp}
        return {name: value for name, value in values.items() if value is not None}

    def take_mapping(self, values: dict[str, Any]) -> None:
        self.terms = sc.Site(**{name: values[name] for name in TERMS if name in values})
        self.sun.kwp = values.get("solar_kwp")
