"""The problem in hand: an example, a file or a generated one, and the machine."""

import os
from dataclasses import asdict
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.widgets import plain, settings_form, show_faults
from sched_core.files.collection import Collection, problems_in, read_uploads
from sched_core.files.examples import EXAMPLES
from sched_core.metrics.published import published_optima
from sched_core.model.generator import Recipe
from sched_core.plots.wording import counted, describe_break_even, describe_instance, number

DATA_VARIABLE = "GREENSCHED_DATA"


def show_sidebar() -> tuple[sc.Instance, sc.Machine]:
    state = st.session_state
    state.setdefault("own_problems", {})
    state.setdefault("uploads", 0)
    with st.sidebar:
        instance = _choose_problem()
        st.caption(describe_instance(instance) + ".")
        if published := published_optima(instance):
            st.caption(
                f"This is Cicirello's {plain(published.name)}. Its published least tardiness is "
                f"{number(published.twt)} weight × min."
            )
        _show_upload()
        with st.expander("Generate a problem", icon=":material/casino:"):
            settings_form(Recipe, "recipe")
            st.button("Generate", on_click=_generate, width="stretch")
        with st.expander("Machine", icon=":material/bolt:"):
            machine = settings_form(sc.Machine, "machine")
        st.caption(describe_break_even(machine))
    return instance, machine


@st.cache_resource(ttl=30, show_spinner=False)
def _files() -> dict[str, Path]:
    folder = os.environ.get(DATA_VARIABLE)
    paths = problems_in(Path(folder)) if folder else []
    return EXAMPLES | {str(path.relative_to(folder or ".")): path for path in paths}


@st.cache_resource(max_entries=8, show_spinner="Reading…")
def _read(path: Path, changed_at: float) -> sc.Instance:  # noqa: ARG001 (part of the cache's key)
    return sc.read(path)


def _choose_problem() -> sc.Instance:
    state, files = st.session_state, _files()
    name = st.selectbox("Problem", [*state.own_problems, *files], key="problem")
    if name in state.own_problems:
        state.instance = state.own_problems[name]
    else:
        path = files[name]
        try:
            state.instance = _read(path, path.stat().st_mtime if path.exists() else 0)
        except sc.InputError as error:
            show_faults([*error.faults, f"The problem in hand is still {state.instance.name}."])
    instance: sc.Instance = state.instance
    return instance


def _show_upload() -> None:
    # A new key empties the widget: its files have moved into the list of problems.
    key = f"upload_{st.session_state.uploads}"
    st.file_uploader(
        "Upload benchmarks",
        accept_multiple_files=True,
        key=key,
        on_change=_take_upload,
        args=(key,),
        help="Files in Cicirello's format, such as wt_sds_1.instance, or a zip of them.",
    )
    found: Collection = st.session_state.get("last_upload", Collection())
    if found.faults:
        show_faults(found.faults)
    if len(found.instances) > 1:
        st.caption(f"Read {counted(len(found.instances), 'problem')}; choose one above.")
    if found.ignored:
        names = ", ".join(found.ignored[:5]) + (", …" if len(found.ignored) > 5 else "")
        st.caption(f"Skipped, as they hold no problem: {plain(names)}")


def _take_upload(key: str) -> None:
    state = st.session_state
    state.last_upload = read_uploads([(file.name, file.getvalue()) for file in state[key]])
    state.uploads += 1
    _add_problems(state.last_upload.instances)


def _generate() -> None:
    recipe = Recipe(**{name: st.session_state[f"recipe.{name}"] for name in Recipe.described()})
    _add_problems([sc.generate(**asdict(recipe))])


def _add_problems(instances: list[sc.Instance]) -> None:
    """List them and choose the first. One that shares another's name does not replace it."""
    own, names = st.session_state.own_problems, []
    for instance in instances:
        name, copy = instance.name, 1
        while own.get(name, instance) != instance or name in _files():
            copy += 1
            name = f"{instance.name} ({copy})"
        own[name] = instance
        names.append(name)
    if names:
        st.session_state.problem = names[0]
