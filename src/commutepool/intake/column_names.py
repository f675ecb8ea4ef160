"""The words that columns are named with, as patterns over names without spaces or signs."""

PERSON = "(employee|emp|empl|staff|person|personnel|commuter|rider|passenger|user|worker|student|member)"
NUMBER = "(id|no|nr|num|number|code)"
HOME = "(home|residence|residential|origin|pickup|house|from)"
WORK = "(work|workplace|worksite|site|office|job|destination|dest|dropoff|to)"
PARKING = "(parking(structure|lot|garage|location|site|facility)?|structure|lot|garage|carpark)"
LAT = "(lat|latitude)"
LON = "(lon|lng|long|longitude)"
MINUTES = "(min|mins|minutes)?"

WHICH = "(current|assigned|sched(uled)?|planned|usual|regular|normal|daily|preferred|requested|expected)?"
SITE_KIND = (
    "(school|college|university|campus|plant|factory|mill|mine|hospital|clinic|employer|employment|company"
    f"|business|store|shop|branch|warehouse|facility|building|hotel|airport|base|venue|worklocation|{PARKING})"
)
"""What a site is."""
ORIGIN = (
    "(origin|orig|o|pickup|pu|from|start|starting|source|src|departure|boarding)(station|point|location)?"
)
DESTINATION = "(destination|dest|dst|d|dropoff|drop|do|to|end|ending|target|arrival)(station|point|location)?"
POINT = (
    f"(gps|geo|map)?(coord(inate)?s?|{LAT}(and)?{LON}|{LON}(and)?{LAT}|point|position|location|pin)"
    "|gps|geo(code|m|metry)?(coordinates)?|thegeom|wkt"
)

ARRIVE = (
    "(work|desired)?(arriv(e|es|al|ing)|arr)(at|by)?(work)?(time)?|timeofarrival"
    "|(shift|work)(start|begin)s?(time)?|(start|begin|in|entry)time|(time|clock|check|punch)in(time)?",
    "start|begin|in|entry",
)
DEPART = (
    "(work|desired)?(depart(s|ure|ing)?|dep)(at|from)?(work)?(time)?|timeofdeparture|leav(e|ing)(work|time)"
    "|(shift|work)(end|finish)s?(time)?|(end|finish|out|exit)time|(time|clock|check|punch)out(time)?",
    "end|finish|out|exit|leave",
)
WHEN = "(at|time|datetime|timestamp|ts)?"
TRIP_START = (
    f"([lt]pep|trip|requested|scheduled)?(pickup|pu|(trip|journey|ride)start|leaves?home|started){WHEN}"
)
TRIP_END = f"([lt]pep|trip|requested|scheduled)?(dropoff|drop|do|(trip|journey|ride)end|ended){WHEN}"
TIME_UNIT = (
    "(in)?(decimal|min(ute)?s?|s(ec(ond)?s?)?|(decimal)?(h|hrs?|hours?))"
    "((after|since|from|past)(midnight|0000)|of(the)?day)?"
)
CREW = "(crew|team|watch|platoon)"
SHIFT = f"{WHICH}(work|duty)?(shift|duty|rota)s?(code|name|type|id|no|number|pattern|letter)?"

_HOW_MANY = "(numberof|number|noof|no|nrof|numof|num|nb|n|total|countof)?"
_COUNTED = "(count|number|no|total|qty)?"
PARTY = (
    f"{_HOW_MANY}(passengers|pax|riders|travell?ers|guests|occupants){_COUNTED}|(passenger|rider)(count|total|qty)"
    "|party|(group|family|booking)size|sizeof(party|group)|(people|persons)in(party|group)|seat(count|sbooked)"
)
HEAD_COUNT = (
    f"{_HOW_MANY}(workers|employees|people|persons|commuters|staff|students|pupils|jobs){_COUNTED}"
    "|(numberof|noof|numof|num)(children|kids|emps?)"
    f"|(worker|emp(loyee)?|person|commuter|student|pupil|job|head)(count|total)|flows?|s000"
)
