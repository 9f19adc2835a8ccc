"""What a log's status words mean: the usual ones, and a firm's own."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache

from byway.scenarios.readers.logs.log import ORDERS, RowKind
from byway.scenarios.readers.tables import Row
from byway.scenarios.readers.tables.header import normalise
from byway.scenarios.readers.tables.sheet import FLAGS
from byway.support.errors import InputError

NAMED_WORDS = 5
UNKNOWN_STATUS = "must be a known status, or one explained with --outcome"
FLAG_HEADINGS = ("delivered", "served", "completed", "collected", "success", "successful")
_MEANINGS = "delivered, failed, refused, cancelled, depot, break or ignore"
_VAGUE = ("stop", "ok", "true", "1")
_SUCCESS = "(?i)delivered|collected|signed|succe"  # a reason beside these is of an earlier call
_NO_REASON = ("0", "no", "false", "notapplicable")
_FLAG_KINDS: dict[bool | None, RowKind] = {True: "delivered", False: "not_home"}
_BREAK = (
    "(driver|on)?((lunch|meal|rest|tea|coffee|comfort|tacho|(un)?paid)?(break|pause)|lunch(time)?|"
    r"meal|(tacho|driver)?rest(period)?|mittagspause)(\d+(m|mins?|minutes)?)?"
)
# Searched for in this order, in a cell that has lost its case, spaces and punctuation.
_KINDS: dict[RowKind, str] = {
    "delivered": "^(refuse|waste|bins?|parcel|order|successfully)?(delivered|collected|emptied)|"
    "^(successful(re)?attempt|redelivered|(2nd|second|re)attempt(delivered|successful))$|"
    "^(left(with|in(a)?safe)|handedto|signed)|^(delivery|serv(ed?|iced?)|(refuse)?collection|"
    "pick(ed)?up|dropoff|done|ok|yes|true|1|completed?|success(ful)?|visited|stop|pod|zugestellt)$",
    "cancelled": "cancel|withdrawn|storn",
    "refused": "refus(ed|al|e?$)|reject|declin|verweiger",
    "repaired": "repaired|backinservice",
    "breakdown": "breakdown|broke(n)?down|puncture|flatt[iy]re|(engine|vehicle)failure|panne",
    "not_home": "not(at)?home|not(in|out)$|nobody|noone|no(answer|access|response|safeplace|show)|"
    "absent|unavailable|missed|^fail|failed|attempt|undeliver|unsuccess|incomplete|carded|cardleft|"
    "not(available|deliver|complete|collect|serv|presented|ready|found|accessible)|^returned|"
    "(shop|business|premises|site|customer)closed|closedfor(lunch|holiday)|unableto|couldnot|"
    "inaccessible|access(denied|blocked)|gatelocked|(wrong|bad|incorrect)address|contaminated|"
    "^(no|false|customerout)$|nichtangetroffen",
    "reopening": "reopen|roadopen",
    "closure": "closure|roadclosed|roadblock",
    "depot": "^(at)?(depot|warehouse|station|hub|(re|un)?load(ed|ing)?|(shift)?(start|end))$",
    "break_end": f"^((end(of)?|backfrom){_BREAK}|{_BREAK}(end(ed)?|over|finish(ed)?|stop)|"
    "resumed?)$",
    "break": f"^(start(of)?)?{_BREAK}(start(ed)?|begin)?$|^paused$|^idl(e|ing)$|"
    "^((re)?fuel(l?ing|stop)?|(re)?charging(stop)?)$",
    "position": "^(gps(ping|fix|position)?|ping|(position|location)(update|report)?|heartbeat|"
    "breadcrumb|track(ing|point)|periodic|moving|driving|ignition(on|off))$",
    "ignored": "^(ignored?|outfordelivery|intransit|enroute)$",
}


class StatusReader:
    """Tells each row's kind. `own` has a firm's words, each with a usual word for the same."""

    def __init__(self, own: Mapping[str, str]) -> None:
        self._own: dict[str, RowKind] = {}
        for word, meaning in own.items():
            if (kind := kind_named(meaning)) is None:
                raise InputError(f"--outcome: {word!r} must mean {_MEANINGS}, not {meaning!r}")
            self._own[word.strip().casefold()] = kind
        self.meanings: dict[str, RowKind] = {}  # what each word was taken for
        self._unknown: Counter[str] = Counter()  # outcomes, with their numbers of rows
        self._assumed: dict[str, None] = {}  # event types that were taken for stops

    def read(self, row: Row) -> tuple[RowKind, str | None]:
        """Return what happened, and the word that says so. An unknown outcome is an error."""
        kind, word = self._read(row)
        # Many apps call every finished call complete, and give the reason for a failure beside it.
        reason = row.text("failure")
        is_vague = kind == "delivered" and not re.search(_SUCCESS, word or "")
        if is_vague and reason and normalise(reason) not in _NO_REASON:
            named = self._kind(reason)
            kind, word = named if named in ORDERS else "not_home", reason
        if word:
            self.meanings[word] = kind
        return kind, word

    @property
    def vague_words(self) -> set[str]:
        """The words taken for deliveries that a tracker might write too."""
        usual = (word for word in self.meanings if word.casefold() not in self._own)
        return {*self._assumed, *(word for word in usual if word.casefold() in _VAGUE)}

    def notices(self) -> Iterator[str]:
        if self._unknown:
            count, words = self._unknown.total(), [word for word, _ in self._unknown.most_common()]
            yield (
                f"The figures leave out {count:,} row{'s' * (count > 1)} whose status is not "
                f"understood: {_listed(words)}. Say what each means, as in {_option(words[0])}; "
                f"it may be {_MEANINGS}."
            )

    def assumptions(self) -> Iterator[str]:
        if words := list(self._assumed):
            yield f"Rows marked {_listed(words)} are deliveries; {_option(words[0])} changes that."

    def _read(self, row: Row) -> tuple[RowKind, str | None]:
        event, outcome = row.text("event"), row.text("outcome")
        named = self._kind(event) if event else None
        if not outcome or named not in (None, *ORDERS, "depot"):
            if event and not named:
                self._assumed[event] = None
            return named or "delivered", event
        kind = self._kind(outcome)
        if kind is None and normalise(row.sheet.headings["outcome"]) in FLAG_HEADINGS:
            kind = _FLAG_KINDS.get(FLAGS.get(outcome.casefold()))
        if kind is None and outcome.lower() == "closed" and not row.text("vehicle"):
            return "closure", outcome
        if named == "depot" and kind != "break" and not outcome.lower().startswith("deliver"):
            return named, event
        if kind is None:
            self._unknown[outcome] += 1
            raise row.invalid("outcome", UNKNOWN_STATUS)
        return kind, outcome

    def _kind(self, word: str) -> RowKind | None:
        return self._own.get(word.casefold()) or kind_named(word)


@lru_cache(maxsize=1024)
def kind_named(text: str) -> RowKind | None:
    """Return the kind of row that a usual status word stands for."""
    word = text if re.fullmatch(r"[-.\d]+", text) else normalise(text)  # -1 is not 1
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, word)), None)


def _listed(words: list[str]) -> str:
    more = f" and {len(words) - NAMED_WORDS:,} more" * (len(words) > NAMED_WORDS)
    return ", ".join(repr(word[:40]) for word in words[:NAMED_WORDS]) + more


def _option(word: str) -> str:
    """Return the option that explains `word`, safe to paste into a shell."""
    return f"--outcome {shlex.quote(f'{word[:40]}=failed')}"
