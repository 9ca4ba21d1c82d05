from sched_core.reports.latex import latex_preamble, latex_text


def test_names_stay_text():
    assert latex_text("*CO₂ ≤ m² [η]--x_1") == (
        r"{*}CO\textsubscript{2} $\le$ m\textsuperscript{2} {[}$\eta${]}-{}-x\_1"
    )


def test_only_another_script_asks_for_another_engine():
    assert "XeLaTeX" in latex_preamble("红色") and "XeLaTeX" not in latex_preamble("Łódź")
