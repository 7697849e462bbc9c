"""A log file to a FailureLog: load it, infer its readings, read them, and decide by one rule whether to go on."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, NoReturn

from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.failure_log import Alternative, FailureLog
from relgrowth_compile.logs.options import Answer, LogOptions, OpenQuestionError, Setting
from relgrowth_compile.logs.reading.columns import Table
from relgrowth_compile.logs.reading.evidence import Draft, Evidence
from relgrowth_compile.logs.reading.infer import infer
from relgrowth_compile.logs.reading.layouts import Reading
from relgrowth_compile.logs.reading.load import LOG, load
from relgrowth_compile.logs.reading.view import View
from relgrowth_compile.logs.reading.vocabulary import EVENTS, RESULTS, folded
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import InputError, closest, quoted

_CLEAR = 1.5
"""A reading is clearly best when it leads by this much support."""
_PLAUSIBLE = 3.5
"""A reading that trails by less is shown."""
_ENOUGH = 3.0
"""Where the headers are unfamiliar, the values must give this much support."""
_ALTERNATIVES, _OFFERS, _TRIES = 3, 8, 60
_REFUTING = {"after-end", "two-ends", "two-starts", "interval", "not-observed", "no-dates", "no-column", "fleet-size"}
"""The errors that refute a reading. Any other is a fault in the file, which no other reading may hide."""
_TOPICS = {
    "layout": ("what the times are", "other-reading"),
    "roles": ("which of two like columns to read", "other-reading"),
    "systems": ("whether a column names the system", "looks-like-systems"),
    "gaps": ("whether the times are cumulative", "looks-between"),
    "spans": ("what each row is", "other-reading"),
    "events": ("which rows are failures", "looks-like-end"),
    "results": ("which trials failed", "other-reading"),
    "counts": ("what a column counts", "looks-like-counts"),
    "running_totals": ("whether the counts are running totals", "looks-cumulative"),
    "starts": ("when observation began", "other-reading"),
    "ends": ("when each test ended", "looks-like-end"),
    "phases": ("whether time starts again in each phase", "other-reading"),
    "withdrawn": ("whether every report counts", "other-reading"),
}
"""By question: what the log then does not show, and the code of the warning where an answer is an alternative."""


@dataclass(frozen=True)
class _Candidate:
    draft: Draft
    reading: Reading
    log: FailureLog

    @cached_property
    def content(self) -> object:
        """What the analysis sees. Counts at exact times and in intervals differ here, though their totals agree."""
        log = self.log
        failures = sorted((round(each.time, 6), each.mode) for each in log.failures)
        runs = sorted((round(run.end, 6), run.windows) for run in log.runs.values())
        return failures, runs, [row[:3] for row in log.intervals], log.mode_totals, log.one_shot, log.effectiveness

    def same_as(self, other: "_Candidate") -> bool:
        return self.log is other.log or (self.totals == other.totals and self.content == other.content)

    @property
    def totals(self) -> tuple[int, int, float]:
        return self.log.count, self.log.systems, round(self.log.total_time, 6)

    def contested(self, shown: Sequence["_Candidate"]) -> dict[str, Answer]:
        """Return its answers that are guesses, or that another candidate does not share."""
        return {
            question: answer
            for question, answer in self.draft.answers.items()
            if answer.level or any(other.draft.answers.get(question, answer).when != answer.when for other in shown)
        }


class _Search(NamedTuple):
    found: list[_Candidate]
    """Those that the file does not contradict, best first, each with results of its own."""
    errors: InputError | None
    """Of a reading that is better than these, or whose faults they would hide."""

    @property
    def settled(self) -> bool:
        """The one rule: whether a reading is clearly best."""
        if self.errors or not self.found:
            return False
        best, *others = (candidate.draft for candidate in self.found)
        weak = best.guessed and (best.support < _ENOUGH or len(others) > _ALTERNATIVES)
        close = others and (best.said.exact or others[0].support > best.support - _CLEAR)
        return not (weak or close or any(answer.level == "open" for answer in best.answers.values()))


@contextmanager
def _without_collection() -> Iterator[None]:
    """A long log makes millions of objects and no garbage. Searching them for cycles would take a third of the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@_without_collection()
def read_log(file: Attachment, options: LogOptions) -> FailureLog:
    """Read a log, or raise InputError with every fault and every open question."""
    reader = _Reader(load(file, options, LOG), options)
    reader.check_names()
    if not (search := reader.search(options)).settled:
        reader.stop(search)
    best, *others = (c for c in search.found if not any(answer.needs for answer in c.draft.answers.values()))
    view, shown, alternatives = View(reader.table, options, {}), [best, *others[:_ALTERNATIVES]], []
    for code, message, mend in filter(None, (answer.note for answer in best.draft.answers.values())):
        view.remark("note" if code == "no-fef" else "warning", None, code, message, mend)
    for other in shown[1:]:
        alternative, how = reader.offer(other, shown)
        question = next((key for key, answer in other.contested([best]).items() if key in _TOPICS), "layout")
        code = "looks-in-turn" if other.log.systems == 1 < best.log.systems else _TOPICS[question][1]
        among = f" (one of {len(others)} other readings)" * (len(others) > _ALTERNATIVES)
        message = f"the log could also be {other.log.figures}, if {alternative.when}{among}"
        view.remark("warning", None, code, message, f"if so, use {how}")
        alternatives.append(alternative)
    best.log.remarks += view.remarks
    best.log.reading = best.log.reading.model_copy(update={"alternatives": tuple(alternatives)})
    return best.log


@dataclass(frozen=True)
class _Reader:
    table: Table
    said: LogOptions
    outcomes: dict[object, FailureLog | InputError | OpenQuestionError] = field(default_factory=dict)
    """Each reading is read once, however many answers lead to it."""

    def check_names(self) -> None:
        """Stop at a column that the user names and the log lacks; and with `exact`, at one that is not named."""
        said, view, how = self.said, View(self.table, self.said, {}), self.said.how
        headers = [column.header for column in self.table.columns]
        named = [*map(said.columns.__getitem__, filter(said.names, said.columns))]
        named += [*said.times, *said.ignore, *said.where, *said.exclude]
        for header in (header for header in dict.fromkeys(named) if not self.table.named(header)):
            guess = closest(header, headers)
            mend = f"did you mean {quoted(guess)}?" if guess else f"its columns are {listed([*map(quoted, headers)])}"
            view.error(None, None, "no-column", f"the log has no column {quoted(header)}", mend)
        for column in (c for c in self.table.columns if said.exact and folded(c.header) not in map(folded, named)):
            mend = f"give it a role with {how('column', 'ROLE', column.header)}, or use {how('ignore', column.header)}"
            view.error(None, column, "new-column", "the reading is exact, and does not name this column", mend)
        view.stop_on_errors()

    def search(self, options: LogOptions) -> _Search:
        e, found, failed = Evidence(self.table, options), list[_Candidate](), list[tuple[float, InputError]]()
        drafts = [_as_stated(e)] if options.exact and options.layout else infer(e)
        for draft in drafts[:_TRIES] or [_as_stated(e)]:
            if drafts and draft.support <= (found[0].draft.support if found else drafts[0].support - 3) - _PLAUSIBLE:
                break
            try:
                for candidate in self._read(draft):
                    found += [candidate] * (not any(map(candidate.same_as, found)))
            except InputError as error:
                refuted = draft.guessed or {each.code for each in error.diagnostics} <= _REFUTING
                failed.append((draft.support + (-_CLEAR if refuted else _CLEAR - 0.01), error))
        errors = (error for lead, error in failed if not found or lead >= found[0].draft.support)
        return _Search(found, next(errors, None))

    def _read(self, draft: Draft) -> list[_Candidate]:
        """Read a draft. If that raises a question, read it with each answer."""
        reading = Reading.of(self.table, draft.options)
        rest = replace(reading.options, columns={}, ignore=(), exact=False).settings()
        if (key := frozenset([*reading.columns.items(), *rest])) not in self.outcomes:
            try:
                self.outcomes[key] = reading.read()
            except (InputError, OpenQuestionError) as error:
                self.outcomes[key] = error
        if isinstance(outcome := self.outcomes[key], FailureLog):
            return [_Candidate(draft, reading, outcome)]
        if isinstance(outcome, InputError):
            raise outcome
        found, errors = [], []
        for answer in outcome.answers if outcome.what not in draft.answers and len(draft.answers) < 20 else ():
            try:
                found += self._read(draft.then(outcome.what, answer))
            except InputError as error:
                errors += [error] * (not answer.needs)
        if not found:
            raise errors[0] if errors else InputError([outcome.place])
        return found

    def offer(self, candidate: _Candidate, shown: Sequence[_Candidate]) -> tuple[Alternative, str]:
        """Find the fewest settings under which the log is read as this candidate with no doubt left, by trying them."""
        reading, log, said, answers = candidate.reading, candidate.log, self.said, candidate.contested(shown).values()
        pinned, layout = reading.pinned(), [("layout", reading.layout)]
        kept = [*reading.used, *candidate.draft.evidence.named.values()]
        ignored: list[Setting] = [("ignore", c.header) for other in shown for c in other.reading.used if c not in kept]
        final = [*pinned, ("column", "phase", "none")]
        some, every = (
            [s for each in chosen for s in each.settings if s[0] != "layout" and (s[0] != "column" or s in final)]
            for chosen in (answers, candidate.draft.answers.values())
        )
        for tried in (some, some + ignored, layout + some, layout + some + ignored, layout + every + ignored, pinned):
            settings = [setting for setting in dict.fromkeys(tried) if setting not in said.settings()]
            with suppress(InputError):
                search = self.search(said.given(settings))
                if search.settled and [*map(candidate.same_as, search.found)] == [True]:
                    break
        stated = [answer for answer in answers if answer.when and answer.settings]
        pooled = candidate.contested(shown).get("systems") if log.systems == 1 else None
        cases = [answer.when for answer in answers if answer in stated or answer is pooled]
        when = listed(cases or [answer.when for answer in answers if answer.when][-1:] or ["no more is assumed"])
        figures = {"failures": log.count, "systems": log.systems, "end": log.total_time, "unit": log.unit}
        alternative = Alternative.model_validate(figures | {"when": when, "options": said.arguments(settings)})
        return alternative, said.how_all(settings) if said.in_plan else said.command_with(settings)

    def stop(self, search: _Search) -> NoReturn:
        """Ask every open question at once, and offer each candidate."""
        shown, lines, columns = search.found[:_OFFERS], list[str](), dict[str, dict[str, None]]()
        for candidate in shown:
            alternative, how = self.offer(candidate, shown)
            lines += [f"{candidate.log.figures}, if {alternative.when}:", f"    {'use ' * self.said.in_plan}{how}"]
            for question, answer in candidate.contested(shown).items():
                columns.setdefault(question, {}).update(
                    {quoted(s[2]): None for s in answer.settings if s[0] == "column"}
                )
        if search.errors:
            *errors, last = search.errors.diagnostics
            raise InputError([*errors, replace(last, answers=("It can also be read as:", *lines) * bool(lines))])
        topics = [_TOPICS.get(key, [key])[0] + f" ({', '.join(names)})" * bool(names) for key, names in columns.items()]
        answers = shown[0].contested(shown).values()
        usual = f"{'add the keys' if self.said.in_plan else 'run the command'} whose figures match what you know"
        usual += f", or name each column with {self.said.how('column', 'ROLE', 'HEADER')}" * shown[0].draft.guessed
        mend = next((answer.needs for answer in answers if answer.needs), usual)
        view = View(self.table, self.said, {})
        view.error(None, None, next((answer.code for answer in answers if answer.code), "ambiguous-column"), "", mend)
        place = next((answer.place for answer in answers if answer.place), view.errors().diagnostics[0])
        message = f"the log does not show {listed(topics, 'or')}"
        raise InputError([replace(place, message=message, mend=mend, answers=tuple(lines))])


def _as_stated(e: Evidence) -> Draft:
    """Take the user's word alone. Where it gives no `values`, the usual words have their usual meanings."""
    column, usual = e.named.get("event") or e.named.get("result"), RESULTS if e.said.layout == "trials" else EVENTS
    words = column.codes.items() if column and e.said.layout != "system_columns" else ()
    plain = [(text, key) for text, key in words if key in usual and (not e.said.values or key == usual[key])]
    values = [("value", text, usual[key]) for text, key in plain if key not in e.said.meanings]
    return Draft(e, e.said).then("layout", Answer(0, implied=values))
