"""What must be decided to read a table. Each question gives its possible answers, with their support."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.options import Answer, Level, Setting, key_of
from relgrowth_compile.logs.reading import vocabulary as known
from relgrowth_compile.logs.reading.columns import Column
from relgrowth_compile.logs.reading.evidence import FAMILIAR, NAMED, UNLIKELY, Draft, Floats, by_headers, use
from relgrowth_compile.logs.reading.vocabulary import EVENTS, PLAIN_ENDS, SCORING, is_cumulative, is_remark
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.diagnostics import quoted

Answers = Iterator[Answer]
_TIMED = ("events", "spans", "units", "meters")
_SILENT = UNLIKELY - 0.5
BETWEEN, _UNIT_ROWS = "the times are between failures", "each row is one unit"
_UNITS: Setting = ("layout", "units")


def roles(d: Draft) -> Answers:
    """Which columns describe a failure, where a header, a scoring word or codes such as BD1 say so."""
    e, implied, note = d.evidence, list[Setting](), None
    scoring = [role for role in SCORING if e.best(role) or role in d.said.columns][:1]
    scored = [c for c in d.spare if c.keys & known.NOT_RELEVANT.keys() & known.WITHDRAWN and not e.role(c)]
    implied += use(relevant=next((c for c in scored if c.keys <= known.SCORES.keys() and not scoring), None))
    for column in () if e.one("class") or "class" in d.said.columns else filter(None, [e.one("mode"), *d.spare]):
        codes = [known.CLASS_CODE.fullmatch(text) for text in column.sample if text.casefold() not in ("end", "e")]
        kinds = {code[1].lower() for code in codes if code}
        if all(codes) and kinds - {"a"}:
            if "bd" in kinds and not (d.said.in_plan or d.said.modes or e.one("fef") or d.layout == "modes"):
                message = "the modes have codes such as BD1, but no MTBF is projected without their fix effectiveness"
                note = ("no-fef", message, f"give it with {d.said.how('modes', 'FILE')}")
            implied += use(mode=e.one("mode") or column) if note else [("column", "class", column.header)]
            break
    for answer in by_headers(e, 0, ["mode", "class", "fef", "phase", "configuration", *scoring], implied):
        yield answer._replace(note=note)


def systems(d: Draft) -> Answers:
    """Which column, if any, names the systems."""
    e, rising = d.evidence, not d.evidence.order(d.axis).falls
    if "system" in d.said.columns or (rising and {"fleet", "combined"} & set(d.axis.words)):
        return
    sure = [c for c in e.best("system") if e.rank(c) >= 1 and not (c.keys and c.keys <= known.MEASURES)]
    lone = [column for column in sure if len({text.upper() for text in column.distinct} - {""}) < 2]
    yield Answer(0, "all rows share one clock", (), use(system=next(iter(lone), None)))
    for column in dict.fromkeys([*sure, *(c for c in e.labels if c in d.spare or c is d.column("configuration"))]):
        if column not in (*lone, d.axis):
            support = _familiar_system(d, column) if column in sure else _other_system(d, column, sure != lone)
            level: Level = "" if e.role(column) else "guessed"
            yield Answer(support, f"{column} names the system", use(system=column), level=level)


def _familiar_system(d: Draft, column: Column) -> float:
    e, said = d.evidence, d.said
    if d.dated or said.clock or said.readings or said.systems or said.between or d.layout != "events" or e.rows < 4:
        return FAMILIAR
    if not e.order(d.axis).falls:  # The times could as well be totals over all systems.
        hinted = e.named or is_cumulative(d.axis.label) or e.in_blocks(column)
        return 2.5 if hinted and len(column.distinct) < e.rows else FAMILIAR
    own = e.order(d.axis, column)
    rivals = [e.order(d.axis, c).evidence for c in e.labels if not _is_trait(c) and e.restarts(d.axis, c)]
    return FAMILIAR - 1.5 * bool(own.falls) - 2 * (max(rivals, default=0) >= max(4, own.evidence + 2))


def _is_trait(column: Column) -> bool:
    """Whether a column such as `Severity` describes the failure. `Rig no.` does not."""
    measures = bool(column.keys) and column.keys <= known.MEASURES
    return measures or is_remark(re.sub(r"(?i)\b(?:id|no|nr|number|code)\b|#", "", column.label))


def _other_system(d: Draft, column: Column, outranked: bool) -> float:
    """Times that start again show that a column sorts the rows, but not that it names systems."""
    e, said, share = d.evidence, d.said, len(column.distinct) / d.evidence.rows
    rising, blocks = not (np.diff(d.axis.values) < 0).any(), e.in_blocks(column)
    restarts = not said.between and d.layout != "lengths" and e.restarts(d.axis, column)
    if e.role(column) == "system" and not _is_trait(column):
        totals = is_cumulative(d.axis.label) or (rising and e.rows >= 6 and blocks and not d.dated)
        repeated = share <= 0.75 and e.order(d.axis, column).steps > 0
        plain = set(column.words) <= known.IDENTIFIERS and not (totals or rising or d.dated)
        if restarts or (repeated and (plain or said.clock or said.readings)):
            return 3 if outranked else FAMILIAR
        return _SILENT if totals or not repeated else UNLIKELY if d.dated or outranked else 0.5
    if restarts:
        return -2 if _is_trait(column) else 1
    grouped = e.one("failures", "cumulative_failures") and not (blocks and e.rows > 5)
    if _is_trait(column) or is_cumulative(d.axis.label) or e.role(column) or grouped or share > 0.5 + 0.25 * d.guessed:
        return _SILENT
    return (-1.6 if blocks and (said.between or not rising) else UNLIKELY) + 1.4 * (d.guessed and blocks)


def gaps(d: Draft) -> Answers:
    """Whether the times are cumulative, or are times between failures, or are each one unit's life."""
    e, axis, said = d.evidence, d.axis, d.said
    if said.between and is_cumulative(axis.label) and e.role(axis) == "time" and "time" not in e.named:
        d.refuse(axis, "between", "this column is already cumulative", f"remove {said.how('between')}")
    if said.between or said.layout or said.readings or d.dated:
        return
    if e.role(axis) == "gap":
        yield Answer(0, BETWEEN, [("between",)], level="open", code="between")
        return
    order, counts = e.order(axis, d.column("system")), e.one("count", "failures", "cumulative_failures")
    if not order.falls:
        return
    marked = any(c.flags or c.keys & {*PLAIN_ENDS, "e"} for c in e.matches if not is_remark(c.label))
    closing = (d.timeline.times == d.timeline.lasts)[np.diff(d.timeline.systems, append=-1) != 0].all()
    scattered = order.steps >= 3 - d.guessed and 0.25 <= order.falls / order.steps < 0.9 and not said.clock
    backward = _against_the_calendar(d)
    if (backward or (scattered and not (marked and closing))) and not (counts and counts.keys != {"1"}):
        level: Level = "open" if backward else ""
        yield Answer(-3 * backward, "the times are cumulative", level=level)
        support = -2.5 if backward else 0.5 - 2 * marked if d.guessed else -1.6 - 1.2 * marked
        # Rows that are sorted by a column, and not by time within it, are one doubt and not two: it names the systems
        # only if the times are gaps.
        by = d.column("system")
        if by and not (e.role(by) or marked) and e.in_blocks(by):
            support = max(support, 0.05)
        yield Answer(support, BETWEEN, [("between",)], level=level)
        if not (d.several or marked or backward or d.column("phase", "mode")):
            yield Answer(UNLIKELY + 2 * d.guessed, _UNIT_ROWS, [_UNITS])


def _against_the_calendar(d: Draft) -> bool:
    """Whether the one clock often runs backward, in the order of the dates or of the numbered runs."""
    e, times = d.evidence, d.axis.values
    if d.said.clock or "time" in e.named or d.column("phase") or d.several:
        return False
    dates = [c for c in e.best("date") if not known.is_later_date(c.label) and c.could_be_dates]
    for column in dates or [c for c in d.spare if known.numbers_trials(c.label) and c.integers]:
        rows = np.lexsort((times, column.values))[: (~np.isnan(column.values)).sum()]
        return bool((np.diff(times[rows]) < 0).sum() >= max(2, len(rows) / 4))
    return False


def spans(d: Draft) -> Answers:
    """Whether each row is a stretch of observation, which begins where the one before it ended."""
    e, axis, timeline = d.evidence, d.axis, d.timeline
    if d.options.between or d.said.readings or d.layout == "units":
        return
    yield Answer(0, implied=[("layout", "events")])
    for column in dict.fromkeys([*e.best("start"), *d.spare]):
        headed = column in e.best("start")
        if column is axis or not d.on_the_clock(column) or not (headed or d.is_before(column)):
            continue
        apart = not (column.values < timeline.earlier).any()
        chained = (column.values == timeline.earlier).sum() >= max(2 - headed, (e.rows - timeline.count) / 2)
        plain = headed and axis in e.best("end") and e.one("time") in (None, axis)
        if plain and not (apart or d.several or d.said.layout):
            yield Answer(6, _UNIT_ROWS, [_UNITS], level="open")
        elif plain or (apart and chained):
            settings = [("layout", "spans"), *use(start=column, end=axis)]
            when = f"each row runs from {column} to {axis}"
            yield Answer(NAMED if plain else 6, when, settings, level="" if headed else "guessed")


def events(d: Draft) -> Answers:
    """Which column tells failures from other rows, and what its values mean."""
    e = d.evidence
    if d.layout not in _TIMED:
        return
    if d.said.leaves_out("event"):
        for column in (c for c in e.table.columns if (match := known.role_of(c.label)) and match.role == "event"):
            if d.ended(column, [key for key in column.keys if EVENTS.get(key) == "end" or key == "0"]):
                message = "this column marks where the test ends, and without it those rows would count as failures"
                d.refuse(column, "ends-lost", message, f"remove {d.said.how('column', 'event', 'none')}")
    elif columns := _event_columns(d):
        yield from (answer for column in columns for answer in _meanings(d, column))
    else:
        spare = [c for c in d.spare if c.codes and not (c.keys & known.REPORT_STATES or e.role(c) == "failures")]
        guesses = [answer for column in spare for answer in _guessed_ends(d, column)]
        yield from guesses
        # The marks may show the systems and the clock, and yet not be ends.
        yield Answer(max([-(d.layout == "spans"), *(each.support - 2 for each in guesses)]), "every row is a failure")


def _event_columns(d: Draft) -> list[Column]:
    e, stated = d.evidence, d.said.meanings.keys()
    headed = [c for c in e.best("event") if "event" in e.named or not (c is d.axis or _is_disposition(d, c))]
    if "event" in e.named or (headed and (stated or any(c.flags or c.keys & EVENTS.keys() for c in headed))):
        return headed
    worded = [*e.best("result"), *(c for c in d.spare if c.keys & stated or _holds_events(d, c))]
    shared = [c for c in map(d.column, ("mode", "class")) if c and {*map(key_of, c.distinct)} & {*PLAIN_ENDS, *stated}]
    return [*islice((c for c in worded if not _is_disposition(d, c)), 1)] or headed or shared[:1]


def _is_disposition(d: Draft, column: Column) -> bool:
    """Whether a column such as `Status` tells what became of a failure. It does where every row names a mode."""
    modes, sure = d.column("mode"), d.evidence.role(column) == "event" and d.evidence.rank(column) >= 1
    if sure or d.said.values or not modes or any(key_of(text) in known.NO_MODE for text in modes.distinct):
        return False
    return not column.keys & known.DECISIVE or (column.keys == {"y", "n"} and column.words == ["flag"])


def _holds_events(d: Draft, column: Column) -> bool:
    """Whether a column's own values show that it tells events apart, whatever its header."""
    keys, meanings, remark = column.keys, {EVENTS.get(key) for key in column.keys}, is_remark(column.label)
    ends, systems = {key for key in keys if EVENTS.get(key) == "end"}, d.timeline.count
    if known.OF_DISCOVERY & set(column.words):
        return False
    if keys == {"0", "1"}:
        return 1 < systems <= d.evidence.rows - 4 and not remark and d.ended(column, ["0"]) == systems
    others = {*PLAIN_ENDS, *known.NOT_FAILURES, *(() if remark else ("pass", "success"))}
    if (keys & known.PLAIN_FAILURES.keys() - {"f"} and keys & others) or meanings == {"failure", "ignore"}:
        return True
    return None not in meanings and meanings >= {"failure", "end"} and (ends != {"c"} or d.ended(column, ends) > 0)


def _meanings(d: Draft, column: Column) -> Answers:
    """Give a meaning to each value of a column of events. One that is not known is always asked about."""
    stated, keys = d.said.meanings, {key_of(text) for text in column.distinct}
    usual = EVENTS | (known.EVENT_CODES if d.column("class") or keys & {"ap", "ph", "q", "xf"} else {})
    usual |= {"s": "start"} if {"s", "e"} <= keys and not d.ended(column, ["s", "e"]) else {}
    shared = column in map(d.column, ("mode", "class"))
    sure = {key: meaning for key, meaning in ((PLAIN_ENDS if shared else usual) | stated).items() if key in keys}
    unknown = sorted(keys - sure.keys() - {""})
    if column.flags and "*" not in stated:
        yield from _flags(d, column, sure)
    elif shared or "*" in stated or not unknown:
        yield from _marking(d, column, sure, {})
    elif passes := [key for key in unknown if key in ("pass", "passed", "ok", "success", "p")]:
        yield from _marking(d, column, sure, dict.fromkeys(passes, "ignore"), level="open")
        yield Answer(-0.1, "every row is a failure", level="open")
    else:
        two, ended = len(column.codes) == 2, {key: d.ended(column, [key]) for key in unknown if column.codes}
        ends = [key for key in ended if "end" not in sure.values() and (two or ended[key] > 1)]
        every = [key for key in ends if ended[key] == d.timeline.count][:1]
        for key in every or ["", *ends]:
            yield from _marking(d, column, sure, {key: "end"} if key else {}, -0.2 * bool(key), "open")
        if not every and d.evidence.rank(column) < 1 and set(sure.values()) - {"failure"}:
            yield Answer(-0.1, "every row is a failure", level="open")


def _flags(d: Draft, column: Column, stated: dict[str, Meaning]) -> Answers:
    """Tell which of 0 and 1 is the failure. Programs differ, so the rows decide: only a last row can be an end."""
    ones, zeros = ({key for key in column.flags if column.flags[key] is truth} for truth in (True, False))
    censoring, lone = bool(known.CENSORING & set(column.words)), d.evidence.rows == d.timeline.count
    usual, other = (ones, zeros) if censoring else (zeros, ones)
    possible = [ends for ends in (usual, other) if d.ended(column, ends)]
    sure = [
        (stated, column.flags.keys() - stated.keys() if set(stated.values()) == {"failure"} else set()),
        (d.layout == "spans", zeros if possible == [zeros] else usual),
        (not (ones and zeros) and (not lone if censoring else ones), set()),
        (not censoring and (zeros in possible or (lone and not ones)), zeros),
        (ones and zeros and len(possible) == 1 and (censoring or d.several), next(iter(possible), usual)),
    ]
    for ends in (ends for holds, ends in sure if holds):
        yield from _marking(d, column, stated, dict.fromkeys(ends, "end"))
        return
    plain = ones and zeros and {"failure", "failed", "event"} & set(column.words)
    for ends in [usual] if plain else [usual, other]:
        yield from _marking(d, column, {}, dict.fromkeys(ends, "end"), -2 * (ends not in (usual, *possible)), "open")
    yield from [Answer(-2.5, "every row is a failure", level="open")] * (not (plain or censoring))


def _guessed_ends(d: Draft, column: Column) -> Answers:
    """Propose that a value ends a test, by the rows that it stands on."""
    e, timeline, modes = d.evidence, d.timeline, d.column("mode")
    final, remark, digits = np.nan_to_num(timeline.times).argmax(), is_remark(column.label), column.keys == {"0", "1"}
    last, two = column.codes[column.cells[final]], len(column.codes) == 2 and not (remark or e.role(column))
    hinted = bool(d.guessed or known.role_of(column.label))
    # Beside times in no order, a column of two words may tell which units failed, and either word may be the failure.
    fates = two and not column.numeric and not d.several and e.order(d.axis).falls >= e.rows / 4
    either = two and (hinted or fates or d.several or d.layout != "events")
    for key in dict.fromkeys([last, *(key for key in column.codes.values() if either or (digits and key == "0"))]):
        ended = d.ended(column, [key])
        every = ended == timeline.count <= e.rows - 2
        if key in PLAIN_ENDS or known.END_REMARK.match(key):
            support = _SILENT if modes and modes.cells[final] else 0.5
        elif every and d.several and (two or key == "0" or (timeline.count > 2 and not remark)):
            # Two guesses that only support each other can be a coincidence in a short log.
            short = not d.guessed and timeline.surprise < 5
            # So can the last block of a column by which the times start again.
            stacked = (short or e.restarts(d.axis, column)) and any(a.support < 0 for a in d.answers.values())
            support = min(1.4 if stacked else 7, max(0.1, 2 * timeline.surprise - (3 if two else 7)))
        elif not (two and key) or ((counted := e.one("failures", "cumulative_failures")) and e.rank(counted) > -1):
            continue
        elif d.layout == "spans":
            support = 2 if ended else UNLIKELY if timeline.one_each(column.numbered.astype(float)) else -0.5
        elif ended:
            support = 0 if digits and every and e.rows > 3 else UNLIKELY + 1 + hinted
        elif d.several or modes or not (digits or hinted or e.order(d.axis).falls):
            continue
        else:
            unsorted = d.guessed and not any(e.restarts(d.axis, by) for by in e.labels)
            telling = digits or (fates and not hinted)
            support = UNLIKELY + 0.5 * telling + 1.4 * hinted + 2 * unsorted + 2.5 * (d.layout == "units")
        yield from _marking(d, column, {}, {key: "end"}, support, "guessed")


def _marking(
    d: Draft, column: Column, sure: dict[str, Meaning], new: dict[str, Meaning], support: float = 0, level: Level = ""
) -> Answers:
    """Answer that values have these meanings, and that the rest are failures.

    Ends on the systems' last rows support the reading. Scattered ones show that each row is a unit, or are readings.
    """
    stated, texts = d.said.meanings, {key_of(text): text for text in column.distinct}
    meanings = sure | new
    ends = [key for key in meanings if meanings[key] == "end"]
    ended, windows = d.ended(column, ends), "start" in meanings.values() or d.column("phase") or not column.codes
    if ended and level != "guessed" and d.layout != "units" and d.evidence.rows > d.timeline.count:
        support += 1 if not d.several else 7 if ended == d.timeline.count else min(1.4, ended - 1.0)
    variants: list[tuple[dict[str, Meaning], list[Setting]]] = [(new, [])]
    if ends and not ended and d.layout == "events" and (new or not (d.several or windows)):
        readings: dict[str, Meaning] = dict.fromkeys(ends, "ignore")
        variants = [(new, [_UNITS])] * (not (d.several or d.options.between or d.said.layout))
        variants.append((new if stated.keys() & ends else readings, []))
        level = level or ("" if d.said.layout else "open")
    rest = [texts[key] for key in texts if key and key not in meanings and "*" not in stated]
    shared = column in map(d.column, ("mode", "class"))
    failures = [("value", text, "failure") for text in (["*"] if rest[1:] or (rest and shared) else rest)]
    names = {key: quoted(text) if text else "an empty cell" for key, text in texts.items()}
    for place, (told, layout) in enumerate(variants):
        said = {key: ("value", texts[key] or "0", meaning) for key, meaning in (sure | told).items()}
        verbs = {"end": "is no failure" if layout or d.layout != "events" else "ends a test"}
        parts = [f"{names[key]} {verbs.get(told[key], 'only shows test time')}" for key in told]
        when = ", ".join([_UNIT_ROWS] * len(layout) + parts) or f"the other values of {column} are failures" * bool(
            rest
        )
        settings = [*layout, *use(event=column), *(said[key] for key in told), *failures]
        code = "keyword" if rest and not column.flags and level == "open" else ""
        yield Answer(support - place / 2, when, settings, [*said.values()], level, code)


def results(d: Draft) -> Answers:
    """Which values of a trial's result are failures."""
    column, stated = d.column("result") or d.axis, d.said.meanings
    flags, texts = column.flags, {key_of(text): text or "0" for text in column.distinct}
    unknown = [key for key in texts if key and key not in known.RESULTS | stated and "*" not in stated]
    succeeds = bool(known.SUCCESSES & set(column.words)) or d.evidence.role(column) == "successes"
    fails = bool({"failure", "failed", "failures"} & set(column.words))
    truths = [flags[key] == (stated[key] == "failure") for key in flags.keys() & stated.keys()][:1]
    splits = [{key: flags[key] == truth for key in flags} for truth in truths or {fails, not succeeds}] if flags else []
    if not flags and len(unknown) == len(texts) == 2:
        splits = [{key: key == failing for key in unknown} for failing in unknown]
    for split in splits:
        values = [("value", texts[key], "failure" if split[key] else "success") for key in split if key not in stated]
        when = f"{listed([quoted(texts[key]) for key in split if split[key]])} is a failure"
        yield Answer(0, when, values, level="open" if splits[1:] else "")
    if not splits:
        values = [("value", texts[key], known.RESULTS[key]) for key in texts.keys() & known.RESULTS.keys() - {*stated}]
        when, others = f"the other values of {column} are failures", [("value", "*", "failure")] * bool(unknown[1:])
        yield Answer(0, when * bool(others), others, values, "open" if others else "", "keyword")


def counts(d: Draft) -> Answers:
    """Whether a column counts failures: at the row's time, or in an interval that ends there or is so long."""
    e = d.evidence
    headed = [c for c in e.best("failures") or e.best("cumulative_failures") if c is not d.column("event")]
    if d.layout not in _TIMED or "count" in e.named:
        return
    unnamed = d.spare if d.layout == "units" or not d.column("event", "mode") else []
    others = [c for c in unnamed if not (is_remark(c.label) or e.role(c)) and c.integers and not c.numbers_rows]
    for column in headed or (others if "failures" not in d.said.columns and e.rows > 2 else ()):
        alike = f"{column} counts like units"
        if d.layout == "units":
            small = min(column.integers, default=0) and np.median(column.values) < 30
            yield from [Answer(-1.6 * (not headed), alike, use(count=column))] * bool(headed or small)
            continue
        supports = _count_meanings(d, column) if headed else _guessed_counts(d, column)
        yield from (_counting(d, column, kind, support, len(supports) > 1) for kind, support in supports.items())
        ends = [key for key, meaning in d.options.meanings.items() if meaning == "end"]
        if "exact" in supports and (events := d.column("event")) and not d.several and d.layout == "events":
            together = column.values[events.holds(ends)].max(initial=0) > 1  # Several that end at once are units.
            yield from [Answer(supports["exact"], alike, [_UNITS, *use(count=column)], level="open")] * bool(together)
    if not headed:  # A column that only numbers the rows can be the clock of counts, but not of failures.
        yield Answer(-FAMILIAR * (not e.role(d.axis) and d.axis.numbers_rows), "each row is one failure")


def _zeros_end(d: Draft, counts: Floats) -> bool:
    """Whether every count of 0 is on a system's last row, or opens the log."""
    times = d.timeline.times
    return bool(
        ((counts != 0) | (times == d.timeline.lasts) | (times == (times.min(initial=1e9) if d.dated else 0))).all()
    )


def _count_meanings(d: Draft, column: Column) -> dict[str, float]:
    """Weigh what a column with a familiar header counts. Only the values' structure can tell."""
    e, timeline, counts, modes = d.evidence, d.timeline, np.nan_to_num(column.values), d.column("mode")
    totals, rank, steps, even = e.one("cumulative_failures"), e.rank(column), timeline.steps(counts), timeline.even
    plural, zeros_end = "failures" in column.words, _zeros_end(d, counts)
    loose, rises = rank < 0 and not plural, int((steps != 0).sum()) - timeline.count
    numbered = counts[counts > 0] if "0" not in column.distinct or not column.index else counts
    in_file = np.array_equal(numbered, np.arange(len(numbered)) + 1)
    if not column.sample or (column.keys == {"1"} and not (even and "" in column.distinct and not d.column("event"))):
        return {"none": 0}
    if totals in (None, column) and (
        in_file or (steps == 1).all() or (column.numbers_rows and e.rows > 4 and not plural)
    ):
        return {"ends": 0, "running": -2, "none": -2.5} if even and plural and not totals and rank < 9 else {"none": 0}
    if column is totals:
        return {"exact": 0} if set(steps.tolist()) == {0, 1} and _zeros_end(d, steps) else _as_intervals(d)
    least = max(len(steps) / 2 - 1, 1 if is_cumulative(column.label) else 3)
    if not totals and rank < 9 and steps.min() >= 0 and rises >= least:
        return {"running": 0.2} | _any_meaning(d) | {"none": -0.3}
    idle = {key_of(modes.cells[row]) for row in np.flatnonzero(counts == 0)} if modes else set()
    # It counts something else if the rows that count nothing name failure modes, or if it is a trait of each system.
    if loose and ((idle and not (even or idle & known.NO_MODE)) or (d.several and timeline.one_each(counts))):
        return {"none": 0}
    if rank == -1 and not (d.several and zeros_end and (counts == 0).sum() == timeline.count):
        return _any_meaning(d) | {"none": -0.3}
    if d.column("event") or (zeros_end and not even and (d.several or (column.keys == {"0", "1"} and not _lengths(d)))):
        return {"exact": 0}
    by_period = known.unit_in(d.axis.label) in known.CALENDAR_UNITS - {"day"} and not loose
    if even or by_period or totals or _lengths(d) or not (zeros_end or loose or d.column("phase")):
        return _as_intervals(d)
    return _any_meaning(d) | ({} if plural or _has_periods(d) or (0 in counts and rank >= 0) else {"none": -0.3})


def _guessed_counts(d: Draft, column: Column) -> dict[str, float]:
    """Weigh a column of small whole numbers whose header says nothing."""
    timeline, counts = d.timeline, np.nan_to_num(column.values)
    if len(column.distinct) < 2 or (d.several and timeline.one_each(counts)):
        return {}
    steps = timeline.steps(counts)
    summed = any(other.integers and np.array_equal(other.values, counts.cumsum()) for other in d.spare)
    running = {"running": 0.2} if steps.min() >= 0 and len(column.distinct) > len(counts) / 2 and not summed else {}
    closing = counts.max() > 1 and (counts == 0).sum() == timeline.count and _zeros_end(d, counts)
    small = np.median(steps if running else counts) < 30
    spanned = d.layout == "spans" and counts.max() > 1
    if summed or closing or spanned or (timeline.even and (small or not d.guessed)):
        return {kind: value + 0.6 + 2 * summed for kind, value in (running | _any_meaning(d)).items()}
    small &= counts.max() > 1 and len(counts) > 3
    return {kind: UNLIKELY for kind in running or _any_meaning(d) if small and (kind == "exact" or not d.several)}


def _as_intervals(d: Draft) -> dict[str, float]:
    """Tell whether the times end the intervals or are their lengths."""
    if d.layout == "meters" or d.said.readings or _lengths(d):
        return {"lengths" if d.layout == "events" and not d.said.readings else "exact": 0}
    periods = _has_periods(d)
    ordered = d.several or not (d.evidence.order(d.axis).falls or periods)
    if ordered or d.dated or d.layout == "spans" or is_cumulative(d.axis.label) or d.timeline.even:
        return {"ends": 0}
    return {"ends": 0, "lengths": 0.1 if periods else -0.1}


def _any_meaning(d: Draft) -> dict[str, float]:
    """Give each meaning that fits nearly the same support, with the likeliest ahead."""
    kinds = {} if d.column("event") else _as_intervals(d)
    sized = "lengths" in kinds and (len(kinds) == 1 or _has_periods(d))
    return kinds if sized else kinds | {"exact": -0.2 if d.timeline.even else 0.15}


def _has_periods(d: Draft) -> bool:
    """Whether another column names each row as a week, a month or a phase."""
    e = d.evidence
    for column in (c for c in e.table.columns if c not in (d.axis, e.one("failures")) and len(c.distinct) == e.rows):
        match, label = known.role_of(column.label), not (column.index or is_remark(column.label) or column.numeric)
        if (match.rank == -2 or match.role in ("date", "phase", "configuration", "start", "end")) if match else label:
            return True
    return False


def _lengths(d: Draft) -> bool:
    """Whether the times cannot be cumulative."""
    steps, totals = np.diff(d.axis.values), d.evidence.one("cumulative_failures")
    if d.dated or d.several or is_cumulative(d.axis.label) or not len(steps) or d.layout != "events":
        return d.options.between
    unordered = (steps < 0).any() and not (len(steps) > 2 and (steps < 0).all())
    in_sequence = (np.diff(totals.values) >= 0).all() if totals else _has_periods(d)
    return bool(d.options.between or not steps.any() or (unordered and in_sequence))


def _counting(d: Draft, column: Column, kind: str, support: float, contested: bool) -> Answer:
    totals = d.evidence.one("cumulative_failures")
    unused: list[Setting] = [("column", role, "none") for role in ("failures", "cumulative_failures")]
    if kind == "none":
        note = ("empty-column", f"{column} is empty, so each row is read as one failure", "fill it in, or delete it")
        empty = d.evidence.rows and not column.sample
        return Answer(support, "each row is one failure", (), unused, note=note if empty else None)
    role = "cumulative_failures" if kind == "running" or column is totals else "failures"
    role = "count" if kind == "exact" and (contested or d.layout == "spans") else role
    edge, layout, when = {
        "exact": ("time", d.layout, f"{column} counts failures at exactly the row's time"),
        "running": ("end", "intervals", f"{column} is a running total of failures"),
        "ends": ("end", "intervals", f"{column} counts failures in an interval that ends at {d.axis}"),
        "lengths": ("length", "lengths", f"{column} counts failures in an interval as long as {d.axis}"),
    }[kind]
    settings = use(**{edge: None if kind == "exact" else d.axis, role: column})
    implied = [("layout", layout), *unused, *use(cumulative_failures=totals), *settings]
    return Answer(support, when, settings, implied, "" if d.evidence.role(column) else "guessed")


def running_totals(d: Draft) -> Answers:
    """Whether counts that never fall are running totals."""
    column, trials = d.column("failures"), d.column("trials")
    if not column or d.column("cumulative_failures") or (trials or column) in d.evidence.named.values():
        return
    steps = d.timeline.steps(np.nan_to_num(column.values)) if d.layout != "batches" else np.zeros(0)
    rising = (steps >= 0).all() and (steps > 0).sum() - d.timeline.count > 2 * (not is_cumulative(column.label))
    if rising or (trials and d.evidence.rows > 3 and all((np.diff(c.values) > 0).all() for c in (trials, column))):
        unused = [("column", role, "none") for role in ("failures", "trials")]
        totals = use(cumulative_trials=trials, cumulative_failures=column)
        yield Answer(0.1 if trials else -2, f"{column} is a running total of failures", totals, unused)
        yield Answer(0, "each row stands alone", use(trials=trials) or use(failures=column))


def starts(d: Draft) -> Answers:
    """Which column, if any, gives the time from which each system or unit was observed."""
    e, units = d.evidence, d.layout == "units"
    if d.layout not in ("events", "units", "system_rows") or "start" in d.said.columns:
        return
    early = [c for c in d.spare if units and d.on_the_clock(c) and d.is_before(c)]
    headed = [c for c in e.best("start") if c in early or (c in d.spare and not units and d.bounds(c, opens=True))]
    late = [c for c in early if not (is_remark(c.label) or c.numbers_rows) and e.role(c) in ("", "time")]
    yield from [Answer(0)] * (not headed)
    for column in headed or [c for c in late if (c.values > np.median(np.nan_to_num(d.timeline.times)) / 8).any()]:
        yield Answer(0.1 * (not headed), f"observation began at {column}", use(start=column))


def ends(d: Draft) -> Answers:
    """Which column, if any, gives the time at which each system's test ended."""
    e, listing = d.evidence, d.layout == "system_rows"
    if d.layout not in ("events", "system_rows") or "end" in d.said.columns:
        return
    headed = [c for c in e.best("end") if c in d.spare and d.bounds(c, opens=False)]
    spare = [] if headed or d.dated or "end" in d.options.meanings.values() else d.spare
    spare = [c for c in spare if c.numeric and not is_remark(c.label) and (listing or len(c.distinct) < e.rows)]
    fitting = [c for c in spare if e.role(c) in ("time", "") and d.timeline.could_end(c.values)]
    sure = headed or [c for c in fitting if e.role(c) and e.rank(c) > -2 and "time" not in e.named]
    # A column that changes only with the system shows the systems, whether or not it is their end.
    shown = max((4.0 * (d.several and 1 < len(c.distinct) < e.rows) for c in sure or fitting), default=0.0)
    yield from [Answer(shown)] * (not sure)
    for column in sure or fitting:
        support = shown + 1 + bool(sure) if e.role(column) or d.several or d.guessed else UNLIKELY
        yield Answer(support, f"{column} is when each test ended", use(end=column))


def phases(d: Draft) -> Answers:
    """Whether the times start from 0 again in each phase."""
    e, column = d.evidence, d.column("phase")
    if not column or d.layout != "events" or d.several or d.dated or d.options.between or is_cumulative(d.axis.label):
        return
    blocks = np.split(d.axis.values, np.flatnonzero(np.diff(column.numbered)) + 1)
    whole = len(blocks) == len(column.distinct) and "" not in column.distinct and not e.order(d.axis, column).falls
    if whole and any(later[0] < earlier[-1] and later[-1] > earlier[0] for earlier, later in pairwise(blocks)):
        yield Answer(0.1, "each phase counts time from 0", [*use(system=column), ("clock", "in_turn")], level="open")
        yield Answer(0, f"{column} is not the test phase", [("column", "phase", "none")], level="open")


def dates(d: Draft) -> Answers:
    """Whether dates place several systems on one clock, and whether a `Fix time` is on the log's clock."""
    e, clock, timeline, settings = d.evidence, d.options.clock, d.timeline, list[Setting]()
    column, fixed, kinds = d.column("date") or e.one("date"), e.one("fix_time"), d.column("class")
    wanted = clock in ("equivalent", "in_turn") or (clock is None and d.said.in_plan)
    if column and wanted and d.several and not (d.said.readings or d.dated):
        periods = sorted(zip(*timeline.limits(column.values), strict=True))
        in_turn = column.could_be_dates and all(a[1] <= b[0] and a != b for a, b in pairwise(periods))
        settings = use(date=column) * bool(clock or in_turn) + [("clock", "in_turn")] * in_turn
    settings += use(time_of_day=e.one("time_of_day") if settings or d.column("date") else None)
    if fixed and kinds and kinds.cells and fixed.dated == d.dated:
        delayed = np.char.startswith(np.char.lower(kinds.cells), "bd") & ~np.isnan(fixed.values)
        # One that mostly comes before the failure is the hours that a repair took.
        settings += use(fix_time=fixed) * bool(delayed.any() and (fixed.values < timeline.times)[delayed].mean() <= 0.5)
    yield Answer(0, implied=settings * (d.layout in _TIMED))


def withdrawn(d: Draft) -> Answers:
    """Whether the rows count that have a value such as Duplicate or Void."""
    filtered, scored = [*map(d.evidence.table.named, (*d.said.where, *d.said.exclude))], d.column(*SCORING)
    modes = None if d.column("event", "failures", "count", *SCORING) else d.column("mode")
    columns = [c for c in (*d.spare, modes) if c and not (c in filtered or (scored and c.keys <= known.SCORES.keys()))]
    cells = ((c, text, key_of(text)) for c in columns for text in c.codes or dict.fromkeys(c.sample))
    found = [(c, text) for c, text, key in cells if key in known.WITHDRAWN or (c is modes and key == "none")]
    if found and d.layout in _TIMED:
        rows = f"the rows with {listed([quoted(text) for _, text in found])} are"
        out = [("value", text, "ignore") if c is modes else ("exclude", c.header, text) for c, text in found]
        kept = [("value", text, "failure") if c is modes else ("ignore", c.header) for c, text in found]
        shared = [*use(event=modes), ("value", "*", "failure")] * (found[-1][0] is modes)
        yield Answer(0.1, f"{rows} no failures", out, shared, "open")
        yield Answer(0, f"{rows} failures", kept, shared, "open")
