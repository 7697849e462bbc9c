"""The words that logs use: in a header for what its column holds, and in a cell for what its row records."""

import re
from functools import lru_cache
from typing import NamedTuple

from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.scalars import unit_name


def set_of(words: str) -> set[str]:
    return set(words.split())


CALENDAR_UNITS = {"day", "week", "month", "year"}
UNITS = {"hour", "mile", "kilometer", "round", "cycle", "minute", "second", *CALENDAR_UNITS}
_FILLERS = {"of", "the", "to", "at", "in", "on", "no", "nr", "num", "number", "id", "name", "code", "type"}
_SHORT = {"cum": "cumulative", "cumul": "cumulative", "accumulated": "cumulative", "fail": "failure", "op": "operating"}
_SURE = {
    "time": "time,t,age,test time,operating time,failure time,time failure,time event,event time,elapsed time,"
    "system time,system age,run time,runtime,mileage,odometer,etm,trial,flight time,test time failure",
    "gap": "time between failure,tbf,interarrival time,interarrival,time since last failure,time between event",
    "event": "event,f e,f s,record,state,failure end,failure or end",
    "system": "system,unit,serial,s n,test article,test unit,vehicle,tail",
    "mode": "mode,failure mode",
    "class": "class,classification,mode class,mode classification,failure class,failure classification",
    "fef": "fef,ef,d,effectiveness,fix effectiveness,effectiveness factor,fix effectiveness factor",
    "relevant": "relevant,relevance,relevancy,scoring,score,scored,chargeable,chargeability,relevant failure",
    "non_relevant": "non relevant,nonrelevant,not relevant,non chargeable,exclude,excluded",
    "start": "start,from,begin,start time,interval start,start interval,time start interval",
    "end": "end,until,stop,end time,interval end,end interval,time end interval",
    "trials": "trials,shot,firing,attempt,launches",
    "failures": "failures,count,n,failures interval,failure count,observed failures",
    "phase": "phase,test phase",
}
_LIKELY = {
    "time": "ft,x,ttf,eti,meter,time meter,meter reading,reading,usage,distance,time stamp,timestamp",
    "gap": "if,gap,gap time,interfailure time,inter failure time,inter arrival time,time since previous failure",
    "date": "date,datetime,date time,failure date,date failure,failed date,date failed,event date,incident date,"
    "occurrence date,date occurred,occurred,failed,reading date",
    "event": "status,failure,censored,censor,censoring,cens,c,delta,retirement,retired,suspended,suspension,flag,"
    "indicator,event indicator,failure indicator,event status,state f or s,f or s,f or e,state f s,s f,e f,"
    "failure occurred,failure observed,fault,"
    "failure flag,is failure,censoring indicator,right censored,start failure end",
    "result": "result,outcome,success,successful,pass,passed,success failure,pass failure,p f,test result,"
    "trial result,go go,hit,success or failure",
    "system": "i,sn,sys,subject,prototype,machine,asset,aircraft,engine,truck,car,bus,article,uut,vin,"
    "rig,test rig,test stand,device,"
    "failed unit,failed system,unit failed,system failed,failed vehicle,unit serial,system serial,equipment serial",
    "mode": "bd mode,b mode,classification mode,class mode,classification and mode",
    "fef": "estimated effectiveness factor,estimated fef,assigned fef,ef value,nominal ef",
    "fix_time": "fix time,time fix,fixed,time fixed,fix implemented,implemented,implementation time,"
    "time implemented,fix implementation time,corrective action time,fix date,date fixed,implementation date",
    "start": "tstart,t start,tl,entry,entry time,start age,start date,service date,date service,install date,"
    "installed,interval start time,start time interval,begin time,time start,observation start,from time,"
    "period start,left,lower",
    "end": "tstop,t stop,tend,t end,tr,stop time,end age,end date,interval end time,end time interval,time end,"
    "observation end,end observation,end test,test end,test end time,censoring time,censor time,retirement time,"
    "suspension time,termination time,current age,current time,final time,period end,week ending,right,upper,"
    "inspection time,time interval end,time end test",
    "length": "length,interval length,duration,interval duration,exposure,time interval length,time period",
    "failures": "fc,fault count,defect count,error count,event count,frequency,freq,failure interval,"
    "failure frequency,counts,occurrences,units failed,items failed,qty failed,quantity failed",
    "cumulative_failures": "cfc,n t",
    "first": "first,first occurrence,time first occurrence,first time,first failure,first failure time,"
    "time first failure,first occurrence time,fot,first seen",
    "trials": "tests,runs,units tested,tested,sample size,trials interval,runs interval,missions,flights",
    "successes": "successes,passes,hits",
    "configuration": "configuration,config,stage,block,build,design",
    "phase": "design phase,test event,program phase",
}
_ROLES = {
    name: (role, sure)
    for sure, table in ((False, _LIKELY), (True, _SURE))
    for role, names in table.items()
    for name in names.split(",")
}
_COUNTED = {"failures", "faults", "defects", "errors", "bugs", "incidents", "events", "repairs", "fixes", "crashes"}
_COUNTED |= {"breakdowns", "replacements", "removals", "aborts", "fails", "claims", "outages"}
_OTHER_FAILURES = set_of("previous prior repeat similar related secondary expected allowed planned")
_SYSTEMS = {"system", "sys", "unit", "prototype", "vehicle", "machine", "article", "aircraft", "engine", "truck", "sn"}
_TIMES = {"time", "times", "meter", "odometer", "age", "mileage", "etm", "reading"}
_OF_A_REPAIR = set_of("down downtime repair labor labour response")
_NOT_TEST_TIME = {*_OF_A_REPAIR, "man", "maintenance", "mtbf", "mttr", "mean", "per"}
_NOT_TEST_TIME |= {"between", "since", "delay", "fix", "close", "restore", "outage", "open", "rate", "lost"}
_LATER_DATES = set_of("close closed closure due repair repaired updated resolution resolved verified modified")
_REMARKS = set_of(
    "retest verified verification warranty mission run sortie maintainers personnel "
    "cost costs price usd eur severity sev priority category cat criticality level report ticket tir ref reference "
    "crew mode cause subsystem component part parts assembly module lru temp temperature year version build site "
    "location shift operator technician remark remarks comment comments note notes description rank weight row line "
    "index fn station chapter ata wuc revision rev lot impact class owner team order wo fracas seq sequence "
    "weather terrain season environment symptom action disposition effect source method supplier vendor rownames"
)


class Match(NamedTuple):
    role: str
    rank: float
    """1 or more where the header alone decides. Under that, the values must agree."""


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    spaced = re.sub(r"(?i)\by(?:es)? ?/ ?no?\b", " ", re.sub(r"(?i)(?<=\w )(?:to date|so far)\b", "cumulative", spaced))
    return [_SHORT.get(word, word) for word in re.findall(r"[^\W_]+", spaced.lower())]


def folded(text: str) -> str:
    """Drop letter case and spacing, and tell no hyphen or underscore from a space, as a plan's keys do not."""
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split())


def unit_in(header: str) -> str | None:
    """Return the unit that a header such as `Cum. hours` or `Time (km)` names."""
    words = words_of(header)
    return next((unit_name(word) for word in words if len(word) > 1 or word == "h" if unit_name(word) in UNITS), None)


def is_cumulative(header: str) -> bool:
    return bool({"cumulative", "total", "running"} & set(words_of(header)))


def is_remark(header: str) -> bool:
    """Whether a header names something that failure reports carry and no analysis needs, such as a cost."""
    words = set(words_of(header))
    return (
        bool(words & (_REMARKS | _OTHER_FAILURES | _NOT_TEST_TIME | {"id", "no", "nr", "code", "number"}))
        or "#" in header
    )


def is_later_date(header: str) -> bool:
    """Whether a header names a date in the life of a report, after the failure."""
    return bool(_LATER_DATES & set(words_of(header)))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Match | None:
    """Return a header's role, and how sure that is: `Cumulative hours` outranks `Hours`, which outranks `Time`."""
    every = words_of(header)
    if every == ["to"]:
        return Match("end", 1)
    if every in (["number", "in", "state"], ["number", "in", "group"]):
        return Match("failures", 0)
    if every in (["id"], ["number"], ["no"], ["quantity"], ["qty"]):
        return Match("system" if every == ["id"] else "failures", -1)
    if every[:2] == ["failure", "interval"]:
        return Match("gap", 0)
    words = [word for word in words_of(re.sub(r"\(.*?\)|\[.*?\]", " ", header[:200])) if word not in _FILLERS]
    cumulative, running = bool({"cumulative", "total"} & set(every)), "cumulative" in every and "total" not in every
    words = [word for word in words if word not in ("cumulative", "total")]
    timed = ["time" if unit_name(word) in UNITS - CALENDAR_UNITS - {"second"} else word for word in words]
    timed = [word for index, word in enumerate(timed) if word != "time" or "time" not in timed[:index]]
    if words == ["events"] or (words == ["units"] and every != words) or (words == ["failure"] and running):
        timed = ["tests" if words == ["units"] else "counts"]
    for name in (" ".join(timed), " ".join(word.removesuffix("s") for word in timed)):
        if name in _ROLES and not (_ROLES[name][0] == "event" and _COUNTED & set(timed)):
            role, sure = _ROLES[name]
            if role == "time" and _OF_A_REPAIR & set(every):
                return None
            if running and role in ("failures", "trials"):
                return Match(f"cumulative_{role}", sure)
            if not sure:
                return Match(role, 0.5 * (role == "date" and name != "date"))
            return Match(role, 1 + (2 * cumulative + (unit_in(header) is not None) if role == "time" else name == role))
    noted = unit_in(header) not in (None, *CALENDAR_UNITS) and not is_remark(header)
    return _loose_role(timed, every) or (Match("time", -1.5) if noted else None)


def _loose_role(words: list[str], every: list[str]) -> Match | None:
    """Judge a header that is no known name by the words in it."""
    named, cumulative = set(words), bool({"cumulative", "running"} & set(every))
    if "date" in named or words in (["created"], ["opened"], ["reported"], ["raised"]):
        return None if named & _LATER_DATES else Match("date", -1)
    since = "between" in named or ("since" in named and named & {"last", "previous", "prior"})
    timed = named & _TIMES or any(unit_name(word) in UNITS for word in named)
    if since and timed and not named & {"mean", "average"}:
        return Match("gap", -1)
    if words[1:] and words[-1] in ("from", "entry") and not named & _NOT_TEST_TIME:
        return Match("start", -1)
    if named & _NOT_TEST_TIME - {"per"}:
        return None
    if named & _COUNTED and not named & _TIMES:
        if named & _OTHER_FAILURES:
            return None
        return Match("cumulative_failures" if cumulative else "failures", -0.5)
    if "per" in named:
        return None
    if named & _TIMES or (len(named) > 1 and any(len(word) > 1 and unit_name(word) in UNITS for word in named)):
        edge = "end" if named & {"end", "stop", "final"} else "start" if named & {"start", "begin"} else "time"
        return Match(edge, -1 + 0.5 * cumulative)
    if len(words) == 1 and (words[0] in ("interval", "period") or (len(words[0]) > 1 and unit_name(words[0]) in UNITS)):
        return Match("time", -2 + 1.5 * cumulative)
    return None


def numbers_a_failure(header: str) -> bool:
    """Whether a header is one of a series such as `Failure 1`, `Failure 2`."""
    return bool(re.fullmatch(r"(?:failure|f|t|time|event|failuretime)\d+", "".join(words_of(header))))


def system_label(header: str) -> tuple[str, bool]:
    """Return what is left of `Hours Unit 1` without its words for time and system, and whether it names a system."""
    words = re.findall(r"\d+|[^\W\d]+", " ".join(words_of(header)))
    general = _TIMES | _SYSTEMS | _FILLERS | {"cumulative", "total", "operating", "test", "failure", "failures"}
    rest = [word for word in words if word not in general and (len(word) == 1 or unit_name(word) not in UNITS)]
    label = "".join(rest)
    return label, bool(_SYSTEMS & set(words)) and (len(label) == 1 or any(map(str.isdigit, rest)))


def _meaning(meaning: Meaning, words: str) -> dict[str, Meaning]:
    return dict.fromkeys(words.split(), meaning)


NOT_RELEVANT = _meaning("non_relevant", "nonrelevant notrelevant irrelevant nr nonchargeable notchargeable nc notest")
PLAIN_FAILURES = _meaning(
    "failure", "failure f fail failed fault breakdown corrective correctivemaintenance cm unscheduled unplanned"
)
PLAIN_ENDS = _meaning(
    "end",
    "end endoftest testend endtest eot suspension suspended censored censor rightcensored retired retirement "
    "endofobservation endofhistory endofservice endofstudy testcomplete testended testterminated",
)
NOT_FAILURES = _meaning(
    "ignore",
    "pm preventive preventative preventivemaintenance scheduled scheduledmaintenance planned inspection reading "
    "meterreading nofailure",
)
EVENTS = {
    **PLAIN_FAILURES,
    **_meaning("failure", "relevant repair repaired replacement replaced replace recurrence event incident"),
    **PLAIN_ENDS,
    **_meaning("end", "e s c stop stopped ended retire terminated termination survived running"),
    **_meaning("start", "start begin started startoftest teststart entry installed"),
    **_meaning("phase_end", "ph phaseend endofphase"),
    **_meaning("analysis_point", "ap analysispoint"),
    **_meaning("fix", "implemented fiximplemented"),
    **NOT_FAILURES,
    **NOT_RELEVANT,
}
EVENT_CODES = {
    **_meaning("fix", "i fix"),
    **_meaning("failure", "p q"),
    **_meaning("non_relevant", "x xf xp xq"),
    **_meaning("ignore", "xi xap xph"),
}
"""Of Crow extended continuous evaluation. They are read only in a log that shows itself to be one."""
RESULTS = {
    **_meaning("failure", "f fail failed failure nogo miss dud unsuccessful"),
    **_meaning("success", "s success successful succeeded p pass passed ok go hit good"),
    **NOT_RELEVANT,
}
BINARY = {**dict.fromkeys(("1", "yes", "y", "true", "t"), True), **dict.fromkeys(("0", "no", "n", "false"), False)}
SCORING = ("relevant", "non_relevant")
"""The roles of a column that scores each failure."""
SCORES = dict.fromkeys(("", "x", "relevant", "r", "chargeable"), True) | dict.fromkeys(NOT_RELEVANT, False) | BINARY
WITHDRAWN = {*NOT_RELEVANT, *set_of("duplicate void voided cancelled canceled nofailure notafailure")} - {"nr", "nc"}
"""Under any header, these say that a report may not count."""
NO_MODE = {"", "0", "none", "na", "nil", "nofailure", "censored", *PLAIN_ENDS}
"""What stands in a column of modes on a row that has none."""
REPORT_STATES = set_of(
    "open closed pending new resolved verified inwork inprogress fixed done complete completed deferred approved "
    "underreview inreview assigned rejected monitoring"
)
"""The states of a failure report, which say nothing of the test."""
CLASS_CODE = re.compile(r"(a|bc|bd)(?:[ _-]{0,3}(\d+))?", re.IGNORECASE)
CENSORING = set_of("c cens censor censored censoring suspended suspension retired retirement")
"""In the header of a column of 0 and 1, these say that 1 is probably the end."""
MEASURES = set_of("psi bar kpa volt volts v amp amps degrees deg c f rpm kg lb lbs mm in gal ea each") | UNITS
"""A `Unit` column of these names no system."""


DECISIVE = {*BINARY, *NOT_FAILURES, *RESULTS, *PLAIN_ENDS, "e", "i", "ph"} - {*PLAIN_FAILURES, "retired"}
"""These tell of the test, and cannot be what became of a failed part."""
IDENTIFIERS = set_of("id i subject sn sys prototype failed unit system serial uut vin")
SUCCESSES = set_of("success successful pass passed hit go")
OF_DISCOVERY = set_of("found during discovered detected")
"""Under such a header, PM or Inspection is when a failure was found."""
END_REMARK = re.compile(r"endof(?:the)?test|test(?:ing)?(?:complete|stopped|ended|terminated|finished|suspended)")
_TRIAL_WORDS = set_of("trial shot firing attempt launch round run test flight mission sortie")


def numbers_trials(header: str) -> bool:
    words = set(words_of(header)) - {"no", "nr", "number", "id", "num"}
    return len(words) == 1 and words <= _TRIAL_WORDS


def measures_no_test(header: str) -> bool:
    """Whether a header rules a column out as the clock, whatever its values."""
    return bool(set(words_of(header)) & {*_NOT_TEST_TIME, "cost", "costs", "price", "usd", "eur", "crew", "severity"})


def system_key(name: str) -> str:
    """Reduce `Unit 1`, `Hours, unit 1` and `1` to one name."""
    return system_label(name)[0] or name.casefold()


def edge_label(text: str) -> str:
    """Tell what a row holds, from a label such as `End time`."""
    match = None if text[:1].isdigit() else role_of(text)
    return match.role if match and match.role in ("start", "end") else "failure"
