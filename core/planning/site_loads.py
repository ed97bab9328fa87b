"""The design flow of one site, by the first method that it has the data for."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..errors import InputError
from ..gas.state import require_between
from ..messages import Message, joined, msg
from . import demand
from .norms import Norms, Use
from .sites import Site

Term = tuple[float, Message]  # m³/h, and the arithmetic behind it
_OWN_HOT_WATER = ("stove_heater", "stove_only")


@dataclass(frozen=True)
class LoadOptions:
    """The gas, the climate and the town."""

    heating_mj_m3: float = 33.5  # the lower heating value at 20 °C
    outdoor_c: float = -25.0  # the coldest five days
    public: bool = True  # add canteens and small trade to the residents' load
    town_residents: float | None = None  # None: those of the layer

    def __post_init__(self) -> None:
        require_between(msg("Lower heating value at 20 °C, MJ/m³"), self.heating_mj_m3, 5, 130)
        require_between(msg("Design outdoor temperature, °C"), self.outdoor_c, -70, 10)
        require_between(msg("Residents of the town"), self.town_residents or 0, 0, 3e7)


def _known(*values: float) -> float:
    return next((value for value in values if not math.isnan(value)), math.nan)


def _lacks(field: str) -> InputError:
    return InputError(msg("its load needs the field {field}.", field=field))


class Town:
    """All the sites, since a load depends on the others: on its zone, or on what it heats."""

    def __init__(
        self, sites: Sequence[Site], ids: Sequence[str], norms: Norms, options: LoadOptions
    ) -> None:
        self.sites, self.ids, self.norms, self.options = sites, ids, norms, options
        self.residents = options.town_residents or sum(
            s.residents for s in sites if s.residents > 0
        )
        self.assumed: dict[str, Message] = {}
        self.alike = Counter(site.use.use for site in sites if site.use)
        self.purposes = {use.use: norms.purposes(use) for use in norms.uses}
        self.zone_residents: dict[str, float] = defaultdict(float)
        self.zone_flats: dict[object, float] = defaultdict(float)
        for site in sites:
            if site.housing and site.residents > 0 and self.purposes[self._housing_use(site).use]:
                self.zone_residents[site.zone] += site.residents
            if site.flats > 0:
                self.zone_flats[site.zone, site.appliances] += site.flats

    def terms(self, row: int) -> tuple[str, list[Term]]:
        """The method and the parts of a site's load; none where it has no data for any."""
        site = self.sites[row]
        if site.boiler_kw > 0 or self.ids[row] in self.heat_kw:
            return "boilers", [self._boilers(site, self.heat_kw.get(self.ids[row], 0.0))]
        if site.annual_m3 > 0:
            return "annual", [self._annual(site, site.annual_m3)]
        if site.fuel_t > 0:
            return "fuel", [self._annual(site, self._converted_m3(site))]
        if site.appliances or site.flat_kw > 0:
            return "flats", [self._appliances(site), *self._flat_heating(site)]
        if site.housing and site.residents > 0:
            return "residents", [*self._residents(site), *self._flat_heating(site)]
        if site.heating_kw > 0:
            return "flats", self._flat_heating(site)
        if site.use and site.units > 0:
            return "units", self._units(site, site.use, site.units)
        return "", []

    def by_town(self, row: int) -> list[Term]:
        """The load of a hospital, bakery or the like, sized for its share of the town."""
        use = self.sites[row].use
        if not (use and use.per_1000 > 0 and self.residents > 0):
            return []
        units = use.per_1000 * self.residents / 1000 / self.alike[use.use]
        self.assumed[use.use] = msg(
            "“{use}” has no units, so {units:,.1f} are assumed: its share for {residents:,.0f} "
            "residents.",
            use=use.use,
            units=units,
            residents=self.residents,
        )
        return self._units(self.sites[row], use, units)

    @cached_property
    def heat_kw(self) -> Mapping[str, float]:
        """The heat that the dwellings take from each boiler house, by its id."""
        totals: dict[str, float] = defaultdict(float)
        constant = self.norms.constant
        for site in self.sites:
            if site.heated_by and site.floor_m2 > 0:
                w_m2, ventilation = self.norms.heating_of(
                    site.built, site.floors, self._outdoor_c()
                )
                if math.isnan(_known(site.built, site.heat_w_m2)):
                    self.assumed["built"] = msg("Blocks with no year built count as the oldest.")
                own = self._housing_use(site).use in _OWN_HOT_WATER
                totals[site.heated_by] += demand.district_kw(
                    site.floor_m2,
                    _known(site.heat_w_m2, w_m2),
                    constant("public_heating"),
                    ventilation,
                    _known(site.residents, 0.0),
                    constant("public_hot_water_w" if own else "hot_water_w"),
                )
        return dict(totals)

    @cached_property
    def _default_use(self) -> Use:
        self.assumed["use"] = msg(
            "Dwellings with no use, type of housing or floors count as “stove_heater”: a stove "
            "and a water heater."
        )
        return self.norms.find(self.norms.uses, "stove_heater")

    @cached_property
    def _canteen(self) -> Use | None:
        """The canteens that go with residents, unless the layer has its own."""
        return None if self.alike["canteen"] else self.norms.find(self.norms.uses, "canteen")

    def _housing_use(self, site: Site) -> Use:
        return site.use or self._default_use

    def _outdoor_c(self) -> float:
        outdoor = self.options.outdoor_c
        self.assumed["outdoor"] = msg("Heating is for {t:g} °C outdoors.", t=outdoor)
        return outdoor

    def _efficiency(self, site: Site) -> float:
        if site.efficiency > 0:
            return site.efficiency
        usual = max(self.norms.constant("efficiency"), 0.01)
        self.assumed["efficiency"] = msg(
            "An efficiency that is not given is {value:g}.", value=usual
        )
        return usual

    def _burner_m3h(self, kw: float, efficiency: float = 1.0) -> float:
        return demand.burner_m3h(kw, self.options.heating_mj_m3, efficiency)

    def _boilers(self, site: Site, needed_kw: float) -> Term:
        each = _known(site.boiler_kw, needed_kw)
        count = _known(site.boilers, max(demand.whole(needed_kw / each), 1))
        if math.isnan(site.boiler_kw):
            count = 1
        efficiency = self._efficiency(site)
        text = msg("{count:g} × {kw:,.1f} kW / {eta:g}", count=count, kw=each, eta=efficiency)
        if needed_kw:
            text = msg("{boilers} for {kw:,.0f} kW of heat", boilers=text, kw=needed_kw)
        return self._burner_m3h(count * each, efficiency), text

    def _converted_m3(self, site: Site) -> float:
        if math.isnan(site.fuel_eff):
            raise _lacks("fuel_eff")
        heating = self.options.heating_mj_m3
        return demand.converted_m3(site.fuel_t, site.fuel_eff, self._efficiency(site), heating)

    def _annual(self, site: Site, annual_m3: float) -> Term:
        hours = _known(site.peak_hours, site.use.peak_hours if site.use else math.nan)
        if math.isnan(hours) and site.housing and site.residents > 0:
            hours = self.norms.hours_for(self.zone_residents[site.zone])
        if math.isnan(hours):
            raise _lacks("peak_hours")
        return annual_m3 / hours, msg("{gas:,.0f} m³ / {hours:.0f} h", gas=annual_m3, hours=hours)

    def _appliances(self, site: Site) -> Term:
        if not site.appliances:
            raise _lacks("appliances")
        kw = _known(site.flat_kw, site.appliances.kw)
        if math.isnan(kw) or math.isnan(site.flats):
            raise _lacks("flat_kw" if math.isnan(kw) else "flats")
        sharing = self.zone_flats[site.zone, site.appliances] if site.zone else site.flats
        return self._flats(site.flats, kw, self.norms.together(site.appliances, sharing))

    def _flat_heating(self, site: Site) -> list[Term]:
        if math.isnan(site.heating_kw):
            return []
        if math.isnan(site.flats):
            raise _lacks("flats")
        return [
            self._flats(site.flats, site.heating_kw, self.norms.constant("heating_simultaneity"))
        ]

    def _flats(self, flats: float, kw: float, factor: float) -> Term:
        text = msg("{flats:g} flats × {kw:g} kW × {k:.3f}", flats=flats, kw=kw, k=factor)
        return self._burner_m3h(flats * kw * factor), text

    def _residents(self, site: Site) -> list[Term]:
        hours = _known(site.peak_hours, self.norms.hours_for(self.zone_residents[site.zone]))
        terms = self._by_norms(self._housing_use(site), site.residents, hours)
        if not terms:
            return [(0.0, msg("no gas"))]
        if self.options.public:
            share = self.norms.constant("small_trade")
            trade = share * sum(flow for flow, _ in terms)
            terms.append((trade, msg("small trade, {share:g}%", share=100 * share)))
            if self._canteen and self._canteen.per_1000 > 0:
                seats = self._canteen.per_1000 * site.residents / 1000
                meals = self._by_norms(self._canteen, seats, hours)
                text = msg("canteens, {seats:.1f} seats", seats=seats)
                terms.append((sum(flow for flow, _ in meals), text))
        return terms

    def _units(self, site: Site, use: Use, units: float) -> list[Term]:
        terms = self._by_norms(use, units, self.norms.hours_for(units), site.peak_hours)
        if not terms:
            raise _lacks("annual_m3")
        if use.building_m3 > 0:
            constant, volume = self.norms.constant, use.building_m3 * units
            climate = constant("indoor_c"), self._outdoor_c()
            leaks = demand.infiltration(constant("storey_m"), *climate, constant("wind_m_s"))
            kj_m3 = constant("heating_kj_m3") * (1 + leaks) + constant("ventilation_kj_m3")
            kw, efficiency = demand.building_kw(volume, kj_m3, *climate), self._efficiency(site)
            text = msg(
                "heating and ventilation of {volume:,.0f} m³, {kw:,.0f} kW / {eta:g}",
                volume=volume,
                kw=kw,
                eta=efficiency,
            )
            terms.append((self._burner_m3h(kw, efficiency), text))
        return terms

    def _by_norms(self, use: Use, units: float, usual: float, own: float = math.nan) -> list[Term]:
        """Formulas 4.1 and 4.2 for each purpose. Its ``own`` peak hours come first."""
        terms = []
        for norm in self.purposes[use.use]:
            count, hours = (
                units * norm.per_unit,
                _known(own, norm.peak_hours, use.peak_hours, usual),
            )
            text = msg(
                "{n:,.1f} × {mj:g} MJ / {hours:.0f} h", n=count, mj=norm.heat_mj, hours=hours
            )
            terms.append((count * norm.heat_mj / self.options.heating_mj_m3 / hours, text))
        return terms


def working(terms: Sequence[Term]) -> Message:
    """Each part of a load with its arithmetic."""
    return joined([msg("{how} → {q:,.2f} m³/h", how=text, q=flow) for flow, text in terms], "; ")
