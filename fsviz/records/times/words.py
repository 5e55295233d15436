"""What columns of times, and of their parts, are called."""

from functools import lru_cache

from fsviz.records.names import is_called, vocabulary, words_of

_TIME = vocabulary(
    "time times timestamp timestamps datetime date dates stamp ts tstamp dt epoch unix unixtime "
    "utc clock elapsed seconds secs millis zeit uhrzeit datum zeitstempel fecha hora heure "
    "horodatage tid tijd czas время дата 时间 日期 日時 時刻"
)
_FILLER = vocabulary(
    "t local gmt string iso serial excel of the in since start end sample event log reading "
    "created updated received recorded measured at s sec ms us ns min h d fract fraction "
    "milliseconds minutes hours days mm dd yy yyyy hh ss yyyymmdd hhmm hhmmss"
)
_CALENDAR_NAMES = vocabulary("year month week weekday day doy hour minute nanosec")
_BOOKKEEPING = vocabulary("created updated modified received inserted ingested uploaded exported")
_PARTS = {
    "year": vocabulary("year yr yy yyyy jahr année año anno ano jaar rok år год 年"),
    "month": vocabulary("month mon mo monat mois mes mese mês maand miesiąc месяц 月"),
    "day": vocabulary("day dd dy tag jour dia día giorno dag dzień день 日"),
    "day of year": vocabulary("doy jday julianday dayofyear yday"),
    "hour": vocabulary("hour hr hh hhmm hourending stunde heure hora ora uur godzina час 時 时"),
    "minute": vocabulary("minute min mn mi minuto minuut minuta 分"),
    "second": vocabulary("second sec ss sekunde"),
    "fraction": vocabulary("ms msec millisecond milliseconds millitm timefractsec"),
    "half": vocabulary("ampm meridiem"),
}


@lru_cache(maxsize=1024)  # JSON asks for every record
def is_time_name(name: str) -> bool:
    """True of "Date Time, GMT-04:00" and "Time_ms", but not of "Run time"."""
    return is_called(name, _TIME, _FILLER)


def mentions_time(name: str) -> bool:
    return not _TIME.isdisjoint(words_of(name))


def is_calendar_name(name: str) -> bool:
    """Only names in full: "Min" and "mm" are as likely to be measurements."""
    return name.lower() in _CALENDAR_NAMES


def is_bookkeeping(name: str) -> bool:
    """Whether a time says when the row was stored, rather than measured."""
    return not _BOOKKEEPING.isdisjoint(words_of(name))


def name_parts(names: list[str]) -> dict[str, str]:
    """The column for each part of a time, such as {"year": "YY", "month": "MM"}."""
    parts: dict[str, str] = {}
    for name in names:
        word = "".join(words_of(name.split(" (2)")[0]))
        part = next((part for part, words in _PARTS.items() if word in words), None)
        if word == "mm":
            part = "minute" if "hour" in parts else "month"
        if part:
            parts.setdefault(part, name)
    return parts
