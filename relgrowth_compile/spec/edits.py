"""Changing a plan by path."""

import copy
from collections.abc import Mapping
from typing import Any

from relgrowth_compile.spec.paths import to_location
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.reader import revalidated


def edited(plan: Plan, changes: Mapping[str, Any]) -> Plan:
    """Return the plan with each path set to its value, or raise InputError if that makes it invalid.

    None removes a key, and a mapping under a new `phases[name]` appends a phase.
    """
    data = plan.data()
    for path, value in changes.items():
        *above, key = to_location(path, data)
        parent: Any = data
        for step in above:
            parent = parent[step] if isinstance(step, int) else parent.setdefault(step, {})
        if key == len(parent):
            parent.append({"name": path[path.index("[") + 1 : -1], **value})
        elif value is not None:
            parent[key] = copy.deepcopy(value)
        elif isinstance(key, int) or key in parent:
            del parent[key]
    return revalidated(plan, data)
