"""What the columns of a long table are called: the keys that name a sensor, and the value."""

import re
from functools import lru_cache

from fsviz.records.names import is_called, vocabulary

_PLACE = vocabulary("machine asset equipment room location site host instance slave")
_TAG = _PLACE | vocabulary(
    "tag tagname tagid name var variable varname sensor series metric field measurement parameter "
    "param channel signal point item itemid entity device node station key topic id path address "
    "addr register reg"
)
_TAG_FILLER = vocabulary("index code no nr number type data unit start resp h ip dst")
_VALUE = vocabulary(
    "value values val floatvalue reading measurement wert messwert valeur valor valore result "
    "avg mean average"
)
_VALUE_FILLER = vocabulary(
    "var tag sensor measure measured sample payload numeric num float double raw y v data new "
    "register response"
)


@lru_cache(maxsize=1024)  # JSON asks for every record
def is_tag_name(name: str) -> bool:
    return is_called(name, _TAG, _TAG_FILLER) and not any(map(str.isdigit, name))


def is_place_name(name: str) -> bool:
    return is_called(name, _PLACE, _TAG | _TAG_FILLER)


@lru_cache(maxsize=1024)
def is_value_name(name: str) -> bool:
    name = re.sub(r"[\[(].*[\])]", "", name)  # a unit
    return is_called(name, _VALUE, _VALUE_FILLER) and not any(map(str.isdigit, name))
