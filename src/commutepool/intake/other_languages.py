"""The words of rosters in German, French, Spanish, Italian, Portuguese and Dutch, without their accents."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_HOUR = "((heure|hora|horario|ora|orario)(de|d|di|da)?)?"
_LAT, _LON = (
    "breitengrad|breite|latitud|latitudine|breedtegraad",
    "langengrad|lange|longitud(ine)?|lengtegraad",
)
COLUMNS = {
    "id": "(personal|mitarbeiter|personeels)(nummer|nr|id)|matricul[ea]|matricola|identifiant|legajo",
    "lat": _LAT,
    "lon": _LON,
    "site": "standort|arbeits(ort|statte)|werk|schule|lieudetravail|etablissement|ecole|usine|sede|planta"
    "|(centro|lugar)detrabajo|colegio|escuela|stabilimento|scuola|localdetrabalho|unidade|(werk)?locatie"
    "|vestiging",
    "arrive": "(arbeits|schicht|dienst)?beginn|ankunft(szeit)?|startzeit|(begin|start|aankomst)tijd|aankomst"
    f"|{_HOUR}(arrivee|debut|entrada|inicio|llegada|inizio|entrata|ingresso|arrivo|chegada)",
    "depart": "(arbeits|schicht|dienst)?ende|abfahrt(szeit)?|endzeit|(eind|vertrek)tijd|einde|vertrek"
    f"|{_HOUR}(depart|fin|sortie|salida|fine|uscita|partenza|saida|fim)",
    "shift": "schicht|dienst|arbeitszeit|horaires?|turno|horario|orario|werktijd(en)?|ploeg",
    "day": "(arbeits|wochen)?tage?|datum|jours?(travailles|detravail)?|dias?(laborales|detrabajo)?|fecha"
    "|giorn[oi]|(werk)?dag(en)?",
    "seats": "(anzahl|nombrede|nb|numerode|aantal)?(fahrgaste|passagiere|passagers|pasajeros|passeggeri"
    "|passageiros|passagiers)",
    "count": "(anzahl|nombrede|nb|numerode|aantal)?(personen|personnes|personas|persone|pessoas)"
    "|anzahl(mitarbeiter)?|aantal|effectif|cantidad",
    "wheelchair": "rollstuhl(fahrer)?|fauteuil(roulant)?|pmr|silladeruedas"
    "|sediaarotelle|cadeiraderodas|rolstoel",
}
"""Patterns over names without spaces or signs."""

YES = frozenset({"ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "verdadero", "vero", "waar"})
NO = frozenset({"nein", "non", "não", "nao", "nee", "falsch", "faux", "falso", "onwaar"})
AWAY = (
    "frei|urlaub|krank|feiertag|homeoffice|repos|cong[eé]s?|rtt|t[eé]l[eé]travail|libre|descanso|vacaciones"
    "|teletrabajo|riposo|f[eé]rie|folga|f[eé]rias|vrij|verlof|ziek"
)

_ENGLISH = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKS = (
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
_JOINTS = dict.fromkeys(("bis", "a", "au", "al", "tot"), "to") | dict.fromkeys(
    ("und", "et", "y", "e", "en"), "and"
)
_JOINTS |= dict.fromkeys(("von", "du", "de", "da", "dal", "van"), "")
_DAYS = [
    {name[:size]: day for name, day in zip(week.split(), _ENGLISH, strict=True) for size in (2, 3, 10)}
    for week in _WEEKS
]


def weekdays_in_english(texts: Iterable[str], least: int = 2) -> dict[str, str]:
    """The texts that name days in another language, in English.

    `Do` is Thursday in German and Sunday in Spanish, so the language is the one that explains most of the
    words. It takes at `least` some, as `Mar` or `Do` alone may be anything.
    """
    own = {text: _words(text) for text in texts if len(text) < 100}
    words = {word for parts in own.values() for word in parts[1::2]}
    days = max(_DAYS, key=lambda days: len(words & days.keys()))
    known = words & days.keys()
    english = {word for word in words if len(word) > 1 and any(day.startswith(word[:3]) for day in _ENGLISH)}
    if len(known) < least or known <= english or len(known) < len({w for w in english if len(w) < 4}):
        return {}
    return {
        text: "".join(days.get(part) or _JOINTS.get(part, part) for part in parts).strip()
        for text, parts in own.items()
        if not known.isdisjoint(parts)
    }


@lru_cache(4096)
def _words(text: str) -> list[str]:
    """Each word stands at an odd position, between what parts it from the others."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    return re.split("([a-z]+)", plain.replace("-feira", "").replace("t/m", "tot"))
