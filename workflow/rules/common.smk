# The settings, and the functions that the rules share. A rule has a `priority` if it is long, or
# if long ones wait for it, so that no core is idle at the end.

import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from axisym.bundle import COMMAND_KEY
from axisym.configuration import from_snakemake, load_settings
from axisym.errors import AxisymError, InputError
from axisym.pipeline import messages
from axisym.pipeline.cycle_plan import CyclePlan
from axisym.pipeline.folder import Folder
from axisym.pipeline.recipes import Recipes, make_recipe
from axisym.pipeline.snakemake_bugs import quote_interpreter
from axisym.pipeline.targets import TARGETS, check_request, command
from axisym.provenance.environment import machine, package_versions
from axisym.provenance.fingerprint import source_digest
from axisym.provenance.manifest import manifest_is_behind
from axisym.provenance.receipts import STATE


wildcard_constraints:
    home="results|results/demo",
    key=r"[a-z][a-z0-9_]*_\d+",
    folder="simulations|theory|studies/[a-z0-9_]+",
    study="[a-z0-9_]+",
    part=r"\d+",
    parts=r"\d+",


user = messages.sender_for(config)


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
# `axisym run` sets this unless it passes on flags, which could ask for a dry or a partial run.
MUST_FINISH = config.get(COMMAND_KEY, {}).get("must_finish")
with plain_failures():
    source_digest()  # From now on, the recipes describe the code that this plan was read from.
    settings = load_settings(from_snakemake(config))
    quote_interpreter(ROOT)
cycle_plan = CyclePlan(settings, ROOT, wait_for_fetch=lambda key: checkpoints.fetch.get(key=key))
run_folder = Folder(ROOT, settings)
recipes = Recipes(run_folder)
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
    cycles = TARGETS[name].cycles

    @plain_failures()
    def all_fetches(wildcards):
        # Snakemake would otherwise learn of each checkpoint only when the one before has ended.
        check_request(settings, [name], cycle_plan)
        return fetches(cycles) if cycles else []

    @plain_failures()
    def target_files(wildcards):
        if TARGETS[name].needs_every_cycle:
            cycle_plan.require(cycles)
        elif cycles:
            # This waits for the fetches. A job planned earlier would run even if they find no news.
            cycle_plan.available(cycles)
        listed = [each(wildcards) if callable(each) else each for each in inputs]
        files_of_target[name] = list(flatten(listed))
        return files_of_target[name] + handlers_trigger()

    return [all_fetches, target_files]


@cache
def handlers_trigger():
    """A new file of the rule call_handlers, if `finish` must be called even with nothing to do."""
    if MUST_FINISH or settings["strict"] or manifest_is_behind(ROOT):
        return in_run_folder(rules.call_handlers.output, {"token": recipes.run})
    return []


@plain_failures()
def start():
    for text in check_request(settings, [], cycle_plan):
        user.warn(text)
    run_folder.prepare(user.warn)
    user.send("started")


@plain_failures()
def finish():
    from axisym.conclusion import CLAIMS, conclude  # The reports' code is slow to load.

    # Flags such as --until and --touch make Snakemake end well without having run every job.
    finished = [name for name, paths in files_of_target.items() if recipes.are_made(paths)]
    for name in files_of_target.keys() - finished:
        if MUST_FINISH:
            raise AxisymError(f"a file behind {name} changed during the run; run again")
        user.warn(f"{name} was left unfinished, and may have earlier results")
    if finished or manifest_is_behind(ROOT):
        judged = CLAIMS in recipes.planned and recipes.are_made([CLAIMS])
        conclude(settings, cycle_plan, finished, user, with_claims=judged)


def fetches(selection):
    # They are ancient because a fetch that finds the same files again changes nothing.
    return ancient(cycle_plan.supply_files(cycle_plan.keys(selection)))


@plain_failures()
def cycle_files(selection, *names, home="results"):
    """The files with these names, of each cycle of the selection that can be had.

    The fetches are listed too, so that Snakemake asks again when one of them has ended. A script
    does not see them among its inputs.
    """
    keys = cycle_plan.available(selection)
    return fetches(selection) + expand(f"{home}/by_cycle/{{key}}/{{name}}", key=keys, name=names)


@plain_failures()
def births_inputs(wildcards):
    found = cycle_plan.supply(wildcards.key)
    return {
        "supply": ancient(cycle_plan.supply_files([wildcards.key])),
        "raw": [copy["path"] for copy in found.copies],
        "archive": ["results/by_cycle/archive.csv"] if found.archive else [],
    }


def shown_in(home):
    """The selection of cycles that the tables under this folder show."""
    return "demo" if home == "results/demo" else "chosen"


@plain_failures()
def sunspot_tables_inputs(wildcards):
    selection = shown_in(wildcards.home)
    if not cycle_plan.available(selection):  # The rule births will say what each cycle lacks.
        return expand("results/by_cycle/{key}/births.csv", key=cycle_plan.keys(selection))
    names = {"records": "record.json", "tests": "tests.csv", "density": "density.csv"}
    return {key: cycle_files(selection, name, home=wildcards.home) for key, name in names.items()}


def analysis_files(selection, home="results"):
    return [
        *cycle_files(selection, "record.json", "tests.csv", "density.csv", home=home),
        *(f"{home}/figures/sunspots_{key}.png" for key in cycle_plan.available(selection)),
    ]


def sunspot_files(home):
    files = analysis_files(shown_in(home), home)
    if cycle_plan.available(shown_in(home)):
        files += expand(f"{home}/sunspots/{{name}}.csv", name=SUNSPOT_TABLES)
    return files


@plain_failures()
def main_report_sunspots(wildcards):
    files = analysis_files("paper") + cycle_files("paper", "east_limb.csv")
    if cycle_plan.lacks("paper"):  # The demo stands in for data that cannot be had.
        files += sunspot_files("results/demo")
    return files


def other_cycles_pages():
    """The pages of the chosen cycles that the replication's own report does not show."""
    keys = [key for key in cycle_plan.available("chosen") if key not in cycle_plan.keys("paper")]
    return expand("results/by_cycle/{key}/report.html", key=keys)


def groups_of(keys_function):
    """An input function for a rule that reads the groups of all cycles, or of some of them."""

    @plain_failures()
    def groups_files(wildcards):
        if not (keys := keys_function(wildcards)):
            cycle_plan.require("every")
        return {
            "fetches": fetches("every"),
            "births": expand("results/by_cycle/{key}/births.csv", key=keys),
            "records": expand("results/by_cycle/{key}/record.json", key=keys),
        }

    return groups_files


def every_cycle(wildcards):
    return cycle_plan.available("every")


def cycles_of_largest_catalogue(wildcards):
    return cycle_plan.of_largest_catalogue()


def figure(stem, name="figure"):
    """A figure's outputs. The PNG also goes into Snakemake's own report."""
    return {name: report(f"{stem}.png", category="Figures"), f"{name}_pdf": f"{stem}.pdf"}


def figures(folder, names):
    return {k: v for name in names for k, v in figure(f"{folder}/{name}", name).items()}


def tables(folder, names):
    return {name: f"{folder}/{name}.csv" for name in names}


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
