"""The fields of an EnergyPlus weather file, which the standard fixes and the file doesn't name."""

from fsviz.records.formats.text.header import Header

_HEADER_LINES = 8
_TIME = ("Year", "Month", "Day", "Hour", "Minute", "Data flags")
# Name, unit, and the code for no reading.
_FIELDS = (
    ("Dry bulb temperature", "°C", 99.9),
    ("Dew point temperature", "°C", 99.9),
    ("Relative humidity", "%", 999),
    ("Station pressure", "Pa", 999_999),
    ("Extraterrestrial horizontal radiation", "Wh/m2", 9999),
    ("Extraterrestrial direct normal radiation", "Wh/m2", 9999),
    ("Horizontal infrared radiation", "Wh/m2", 9999),
    ("Global horizontal radiation", "Wh/m2", 9999),
    ("Direct normal radiation", "Wh/m2", 9999),
    ("Diffuse horizontal radiation", "Wh/m2", 9999),
    ("Global horizontal illuminance", "lux", 999_999),
    ("Direct normal illuminance", "lux", 999_999),
    ("Diffuse horizontal illuminance", "lux", 999_999),
    ("Zenith luminance", "cd/m2", 9999),
    ("Wind direction", "°", 999),
    ("Wind speed", "m/s", 999),
    ("Total sky cover", "tenths", 99),
    ("Opaque sky cover", "tenths", 99),
    ("Visibility", "km", 9999),
    ("Ceiling height", "m", 99_999),
    ("Weather observation ID", "", 9),
    ("Weather codes ID", "", 999_999_999),
    ("Precipitable water", "mm", 999),
    ("Aerosol optical depth", "", 0.999),
    ("Snow depth", "cm", 999),
    ("Days since last snowfall", "", 99),
    ("Albedo", "", 999),
    ("Liquid precipitation depth", "mm", 999),
    ("Liquid precipitation quantity", "h", 99),
)


def epw_header(lines: list[str]) -> Header | None:
    if len(lines) <= _HEADER_LINES or not lines[0].startswith("LOCATION,"):
        return None
    width = lines[_HEADER_LINES].count(",") + 1  # older files end sooner
    if not lines[_HEADER_LINES - 1].startswith("DATA PERIODS,") or width <= len(_TIME):
        return None
    fields = _FIELDS[: width - len(_TIME)]
    names = [*_TIME, *(name for name, _, _ in fields)]
    units = [""] * len(_TIME) + [unit for _, unit, _ in fields]
    codes: dict[str, tuple[float, ...]] = {name: (float(code),) for name, _, code in fields}
    return Header(names, units, 0, _HEADER_LINES + 1, titles=_HEADER_LINES, codes=codes)
