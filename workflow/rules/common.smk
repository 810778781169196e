# The settings, and the functions that the rules share. A rule has a `priority` if it is long, or
# if long ones wait for it, so that no core is idle at the end.

import sys
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from uuid import uuid4

from axisym.bundle import COMMAND_KEY
from axisym.configuration import from_snakemake, load_settings
from axisym.errors import AxisymError, InputError
from axisym.pipeline import messages
from axisym.pipeline.cycle_plan import SUPPLY, CyclePlan, is_fetched
from axisym.pipeline.folder import prepare_folder
from axisym.pipeline.recipes import Recipes, make_recipe
from axisym.pipeline.request import check_request
from axisym.pipeline.snakemake_bugs import quote_interpreter
from axisym.provenance.environment import machine, package_versions
from axisym.provenance.fingerprint import source_digest
from axisym.provenance.receipts import STATE
from axisym.provenance.recording import manifest_is_behind
from axisym.report.command import command


wildcard_constraints:
    home="results|results/demo",
    key=r"[a-z][a-z0-9_]*_\d+",
    folder="simulations|theory|studies/[a-z0-9_]+",
    study="[a-z0-9_]+",
    part=r"\d+",
    parts=r"\d+",


user = messages.sender_for(config)
# Without a flag or a profile for Snakemake, `axisym run` itself ends a run with nothing to do.
IS_PLAIN_COMMAND = config.get(COMMAND_KEY, {}).get("is_plain")


@contextmanager
def plain_failures():
    """Give one message, where Snakemake would give a traceback."""
    try:
        yield
    except (AxisymError, OSError) as error:
        user.fail(error)
        sys.exit(getattr(error, "exit_status", 1))


# This is empty, unless another workflow uses ours as a module and puts a prefix before every path.
PREFIX = str(rules.call_handlers.output[0]).partition(str(STATE))[0]
ROOT = Path(PREFIX)
ENVIRONMENT = machine() | package_versions()
with plain_failures():
    source_digest()  # From now on, the recipes describe the code that this plan was read from.
    settings = load_settings(from_snakemake(config))
    quote_interpreter(ROOT)
OWN_CATALOGUES = [own["file"] for own in settings["catalogues"].values()]
cycle_plan, recipes = CyclePlan(settings, ROOT), Recipes(ROOT, OWN_CATALOGUES)
files_of_target = {}


def in_run_folder(patterns, wildcards):
    paths = [str(pattern).format(**wildcards) for pattern in patterns]
    homes = tuple(f"{PREFIX}{folder}/" for folder in ("results", "logs", STATE))
    if not all(path.startswith(homes) for path in paths):
        raise InputError("as a module, axisym takes `prefix` and not `replace_prefix`")
    return [path.removeprefix(PREFIX) for path in paths]


def recipe(rule_name, script=None, other_code=(), rerun=None):
    """An input that makes a rule run again when its `params`, its code or its packages change.

    The input is a file that this writes as the job is planned: see axisym.pipeline.recipes.
    Name the `script` if it is not called after the rule. `rerun` is a function of the wildcards.
    """

    @plain_failures()
    def recipe_file(wildcards):
        this_rule = getattr(rules, rule_name)
        parameters = {
            name: value(wildcards) if callable(value) else value
            for name, value in this_rule.params.items()
        }
        return recipes.file_for(
            rule_name,
            dict(wildcards),
            make_recipe(rule_name, script or rule_name, other_code, {**wildcards, **parameters}),
            outputs=in_run_folder(this_rule.output, wildcards),
            logs=in_run_folder(this_rule.log, wildcards),
            rerun=bool(rerun and rerun(wildcards)),
        )

    return recipe_file


def target(name, *inputs):
    """A target's inputs, noted so that the run can end with that target's summary."""

    def target_files(wildcards):
        with plain_failures():
            check_request(settings, [name], cycle_plan)
            listed = [each(wildcards) if callable(each) else each for each in inputs]
            files_of_target[name] = list(flatten(listed))
            return files_of_target[name] + last_job()

    return target_files


@cache
def last_job():
    if IS_PLAIN_COMMAND or not (settings["strict"] or manifest_is_behind(ROOT)):
        return []
    return in_run_folder(rules.call_handlers.output, {"token": uuid4().hex})


def start():
    with plain_failures():
        for text in check_request(settings, [], cycle_plan):
            user.warn(text)
        prepare_folder(ROOT, user.warn, OWN_CATALOGUES)
    user.send("started")


def finish():
    from axisym.conclusion import CLAIMS, conclude  # The reports' code is slow to load.

    # Flags such as --until and --touch make Snakemake end well without having run every job.
    finished = [name for name, paths in files_of_target.items() if recipes.are_made(paths)]
    with plain_failures():
        for name in files_of_target.keys() - finished:
            if IS_PLAIN_COMMAND:
                raise AxisymError(f"a file behind {name} changed during the run; run again")
            user.warn(f"{name} was left unfinished, and may have earlier results")
        if finished or manifest_is_behind(ROOT):
            judged = CLAIMS in recipes.planned and recipes.are_made([CLAIMS])
            conclude(settings, cycle_plan, finished, user, with_claims=judged)


@plain_failures()
def supply(key):
    """The catalogue files of one cycle. A rule that asks must list `supply_files` as an input."""
    # A first fetch is supposed to succeed, so that a dry run in a new folder shows the whole plan.
    # Snakemake plans the jobs that list its output again when it has ended.
    if cycle_plan.was_fetched_before(key):
        checkpoints.fetch.get(key=key)
    return cycle_plan.supply(key)


@plain_failures()
def keys_of(selection):
    return cycle_plan.keys(selection)


def available(selection):
    return [key for key in keys_of(selection) if not supply(key).missing]


def lacks(selection):
    return [supply(key).lack for key in keys_of(selection) if supply(key).missing]


def refusal(selection):
    """If any of these cycles lacks a file, the job that says so and fails the run."""
    return [f"{STATE}/missing_data/{selection}"] if lacks(selection) else []


def supply_files(keys):
    # They are ancient because a fetch that finds the same files again changes nothing.
    return [ancient(SUPPLY.format(key=key)) for key in keys if is_fetched(key)]


def supplies(selection):
    """An input for every rule that asks what is available, so that the fetches come first."""
    return lambda _: supply_files(keys_of(selection))


def cycle_files(selection, *names, home="results"):
    return expand(f"{home}/by_cycle/{{key}}/{{name}}", key=available(selection), name=names)


def shown_in(home):
    return "demo" if home == "results/demo" else "chosen"


def shown_files(name):
    return lambda wildcards: cycle_files(shown_in(wildcards.home), name, home=wildcards.home)


def births_inputs(wildcards):
    found = supply(wildcards.key)
    return {
        "raw": [copy["path"] for copy in found.copies],
        "archive": ["results/by_cycle/archive.csv"] if found.archive else [],
    }


def analysis_files(selection, home="results"):
    return [
        *cycle_files(selection, "record.json", "tests.csv", "density.csv", home=home),
        *(f"{home}/figures/sunspots_{key}.png" for key in available(selection)),
    ]


def sunspot_files(home):
    if not available(shown_in(home)):
        return []
    return analysis_files(shown_in(home), home) + expand(
        f"{home}/sunspots/{{name}}.csv", name=SUNSPOT_TABLES
    )


def other_cycles_pages():
    """The pages of the chosen cycles that the replication's own report does not show."""
    keys = [key for key in available("chosen") if key not in keys_of("paper")]
    return expand("results/by_cycle/{key}/report.html", key=keys)


def unless_lacking(selection, files):
    """An input function: `files()`, or the refusal if a strict run lacks one of these cycles."""
    return lambda _: refusal(selection) if settings["strict"] and lacks(selection) else files()


def figure(stem, name="figure"):
    """A figure's outputs. The PNG also goes into Snakemake's own report."""
    return {name: report(f"{stem}.png", category="Figures"), f"{name}_pdf": f"{stem}.pdf"}


def figures(folder, names):
    return {k: v for name in names for k, v in figure(f"{folder}/{name}", name).items()}


def tables(folder, names):
    return {name: f"{folder}/{name}.csv" for name in names}


def main_catalogue_keys(_=None):
    """The cycles of the catalogue that has most. The simulated Suns are fitted to these."""
    catalogues = {key: key.rpartition("_")[0] for key in available("every")}
    largest = [name for name, _ in Counter(catalogues.values()).most_common(1)]
    return [key for key, name in catalogues.items() if name in largest]


def groups_of(keys):
    """The inputs of a rule that reads these cycles. If there are none, the run is refused."""
    return {
        "births": expand("results/by_cycle/{key}/births.csv", key=keys),
        "records": expand("results/by_cycle/{key}/record.json", key=keys),
        "refusal": [] if keys else refusal("every"),
    }


def selection_name(wildcards):
    """The name of a page's selection, or None if the page is of a whole cycle."""
    kind, name = wildcards.subject.split("/")
    return name if kind == "selections" else None


def selected_cycle(name):
    with plain_failures():
        if name not in settings["selections"]:
            raise InputError(f"setting selections has no {name!r}")
    return "results/by_cycle/{catalogue}_{cycle}".format(**settings["selections"][name])


def page_inputs(wildcards):
    if not (name := selection_name(wildcards)):
        return {"record": f"results/{wildcards.subject}/record.json", "conditions": []}
    return {
        "record": f"{selected_cycle(name)}/record.json",
        "conditions": [f"results/selections/{name}/conditions.csv"],
    }


def page_command(wildcards):
    if selection_name(wildcards):
        return "axisym run selections --config FILE  # which has the settings in manifest.json"
    catalogue, _, number = wildcards.subject.removeprefix("by_cycle/").rpartition("_")
    return command(f"sunspots --catalogue {catalogue} --cycles {number}", settings)
