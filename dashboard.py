"""The dashboard: `streamlit run dashboard.py`."""

from sched_app.main import show_app

show_app()
